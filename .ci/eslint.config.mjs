// The rules for likely mistakes.
const RULES = [
  "array-callback-return",
  "no-constant-binary-expression",
  "no-dupe-keys",
  "no-shadow",
  "no-undef",
  "no-unreachable",
  "no-unsafe-optional-chaining",
  "no-unused-vars",
  "no-var",
  "prefer-const",
];

export default [
  {
    rules: {
      ...Object.fromEntries(RULES.map((rule) => [rule, "error"])),
      eqeqeq: ["error", "always", { null: "ignore" }],
    },
  },
];
