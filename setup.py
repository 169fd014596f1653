"""Builds the Python package's extension module, and the hexr command, with CMake.

CMAKE_ARGS in the environment adds options, such as -DHEXR_USE_LCMS=OFF.
"""
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Command, Extension, setup
from setuptools.command.build_ext import build_ext


class BuildWithCMake(build_ext):
    def build_extension(self, ext: Extension) -> None:
        subprocess.run(["cmake", "-S", ".", "-B", self.build_temp, "-DHEXR_BUILD_PYTHON=ON",
                        "-DHEXR_BUILD_PLUGINS=ON", "-DHEXR_INSTALL=OFF",
                        f"-DPython_EXECUTABLE={sys.executable}",
                        *shlex.split(os.environ.get("CMAKE_ARGS", ""))], check=True)
        subprocess.run(["cmake", "--build", self.build_temp, "--parallel", str(os.cpu_count() or 1),
                        "--target", "hexr_python", "hexr_cli"], check=True)
        module = Path(self.get_ext_fullpath(ext.name))
        module.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(Path(self.build_temp, "plugin/python/_native.abi3.so"), module)
        for optional in Path(self.build_temp, "bin/hexr-modules").glob("*.so"):
            shutil.copy(optional, module.parent)


class CopyCommand(Command):
    """Installs the command, with its modules, so that it starts without an interpreter."""

    build_dir: str | None

    def initialize_options(self) -> None:
        self.build_dir = None

    def finalize_options(self) -> None:
        self.set_undefined_options("build", ("build_scripts", "build_dir"))

    def get_source_files(self) -> list[str]:
        return []

    def run(self) -> None:
        self.run_command("build_ext")
        built = self.get_finalized_command("build_ext").build_temp
        shutil.copytree(Path(built, "bin"), str(self.build_dir), dirs_exist_ok=True)


setup(
    version=".".join(re.findall(r"#define HEXR_VERSION_\w+ (\d+)",
                                Path("lib/include/hexr/base.h").read_text())),
    packages=["hexr"],
    package_dir={"": "plugin/python"},
    package_data={"hexr": ["py.typed", "*.pyi"]},
    include_package_data=False,
    ext_modules=[Extension("hexr._native", [], py_limited_api=True)],
    scripts=["hexr"],
    cmdclass={"build_ext": BuildWithCMake, "build_scripts": CopyCommand},
    options={"build": {"build_base": "build/python"}, "bdist_wheel": {"py_limited_api": "cp311"}},
)
