"""Fast OpenEXR files as NumPy arrays.

    pixels = hexr.read("render.exr")            # height x width x channels, float32
    hexr.write("copy.exr", pixels)
    rgb8 = hexr.tonemap(pixels, curve="agx")
    with hexr.open("render.exr") as file:
        print(file.layers, file.attributes)

Every call releases the GIL while it works, and Ctrl-C interrupts it.
"""
from . import _native
from ._attributes import Attributes, Typed
from ._calls import convert, diff, open, preview, read, tonemap, verify, write
from ._errors import (ArgumentError, CorruptError, Error, FormatError, HalfOverflowError,
                      HexrWarning, IncompleteError, LimitError, MismatchError, NotFoundError,
                      UnsupportedError)
from ._file import File, Part
from ._results import (Box, Channel, ChannelDiff, ChannelReport, DeepSamples, Diff, Layer, Report,
                       StructureDiff)

__version__: str = _native.version()

__all__ = [
    "read", "write", "open", "tonemap", "preview", "convert", "verify", "diff",
    "File", "Part", "Layer", "Channel", "Box", "DeepSamples", "Attributes", "Typed",
    "Report", "ChannelReport", "Diff", "ChannelDiff", "StructureDiff",
    "Error", "ArgumentError", "FormatError", "CorruptError", "IncompleteError", "UnsupportedError",
    "LimitError", "NotFoundError", "HalfOverflowError", "MismatchError", "HexrWarning",
]

# Tracebacks and pickles give the public names.
for _name in __all__:
    if isinstance(globals()[_name], type) and issubclass(globals()[_name], Exception):
        globals()[_name].__module__ = __name__
