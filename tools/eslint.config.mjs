import js from "@eslint/js";

/** @param {string} names */
const readOnly = (names) => Object.fromEntries(names.split(" ").map((name) => [name, "readonly"]));

export default [
  js.configs.recommended,
  {
    files: ["crates/regexam-engines/js/*.js"],
    languageOptions: {
      ecmaVersion: 5,
      sourceType: "script",
      globals: readOnly(
        "REGEXAM Atomics Buffer Deno Int32Array Map SharedArrayBuffer TextDecoder TextEncoder Uint8Array " +
          "Blob Duktape Packages URL WebSocket Worker document importClass java navigator njs self " +
          "console module print process readline require std version",
      ),
    },
    rules: {
      "no-unused-vars": ["error", { caughtErrorsIgnorePattern: "^ignored$" }],
      // A driver must not lean on the parts of an engine that may be the faulty ones.
      "no-restricted-globals": ["error", "JSON"],
      "no-restricted-syntax": ["error", "Literal[regex]"],
    },
  },
  { files: ["**/*.{mjs,cjs}"], languageOptions: { globals: readOnly("Buffer TextDecoder URL console process") } },
  {
    files: ["crates/regexam-report/templates/*.js"],
    languageOptions: { sourceType: "script", globals: readOnly("document") },
  },
];
