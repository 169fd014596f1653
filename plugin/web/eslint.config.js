import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";

export default defineConfig(
    { ignores: ["dist"] },
    js.configs.recommended,
    { rules: { "max-len": ["error", 120] } },
    {
        files: ["**/*.ts"],
        extends: [typescript.configs.recommendedTypeChecked],
        languageOptions: { parserOptions: { projectService: true } },
    },
    // tsc checks the names in these.
    { files: ["test/*.js"], rules: { "no-undef": "off" } },
);
