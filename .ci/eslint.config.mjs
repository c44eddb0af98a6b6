// A page's scripts share one scope, so each may use what another declares at its top level.
import { readdirSync, readFileSync } from "node:fs";
import js from "@eslint/js";
import globals from "globals";

const folder = "roadmaint/report/static";
const sources = readdirSync(folder)
  .filter((name) => name.endsWith(".js"))
  .map((name) => ({ file: `${folder}/${name}`, text: readFileSync(`${folder}/${name}`, "utf8") }));
const declared = ({ text }) =>
  [...text.matchAll(/^(?:async )?(?:function|const|let|class) (\w+)/gm)].map((match) => match[1]);

export default sources.map((source) => {
  const others = sources.filter((other) => other !== source);
  const theirs = others.flatMap(declared).filter((name) => !declared(source).includes(name));
  const shared = declared(source).filter((name) =>
    others.some(({ text }) => new RegExp(`\\b${name}\\b`).test(text)));
  return {
    files: [source.file],
    languageOptions: {
      sourceType: "script",
      globals: {
        ...globals.browser,
        ...Object.fromEntries(theirs.map((name) => [name, "readonly"])),
      },
    },
    rules: {
      ...js.configs.recommended.rules,
      "no-unused-vars": ["error", { varsIgnorePattern: `^(${shared.join("|")})$` }],
      eqeqeq: ["error", "smart"],
      "prefer-const": "error",
      // Users' text must stay text.
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property })),
      ],
    },
  };
});
