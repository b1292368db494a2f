import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["engine"] },
  js.configs.recommended,
  { languageOptions: { globals: { ...globals.browser, process: "readonly" } } },
  // The viewer's files are one script, and the type checker sees that they fit together.
  { files: ["viewer/*"], rules: { "no-undef": "off", "no-unused-vars": ["error", { vars: "local" }] }, languageOptions: { sourceType: "script" } },
];
