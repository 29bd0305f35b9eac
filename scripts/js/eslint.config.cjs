// CommonJS, because only `require` looks in NODE_PATH, where scripts/lint-js keeps the tools.
const { readFileSync } = require("node:fs");
const js = require("@eslint/js");
const globals = require("globals");

const exempt = readFileSync(`${__dirname}/exempt.txt`, "utf8").match(/^[^#\n].*/gm) ?? [];

module.exports = [
  { ignores: [".*/", "build/", ...exempt] },
  js.configs.recommended,
  {
    rules: {
      eqeqeq: ["error", "smart"],
      "no-eval": "error",
      "no-var": "error",
      "prefer-const": "error",
    },
  },
  { files: ["**/*.js"], languageOptions: { globals: globals.browser } },
  { files: ["**/*.cjs"], languageOptions: { globals: globals.node } },
];
