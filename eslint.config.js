import js from "@eslint/js";
import globals from "globals";

// These scripts are older than the linter, and stay as they are. Every other one is checked.
const UNCHECKED = [
  "api", "arrivals", "car_dialogs", "cost", "dialog", "dom", "draft", "dropping", "earlier_work",
  "files", "history", "importing", "key", "local", "main", "notices", "offers", "order",
  "order_line", "picker", "pointing", "pull", "session", "settings", "sheets", "steps",
  "track_dialogs", "tracks", "welcome", "work", "yard",
];

export default [
  {
    ignores: [
      ...UNCHECKED.map((name) => `src/railpull/_web/static/${name}.js`),
      ".*/",
      "build/",
      "dist/",
    ],
  },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: { eqeqeq: ["error", "smart"], "no-var": "error", "prefer-const": "error" },
  },
];
