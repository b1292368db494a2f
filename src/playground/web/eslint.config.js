import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["engine"] },
  js.configs.recommended,
  { languageOptions: { globals: { ...globals.browser, process: "readonly" } } },
];
