// Writes the first page of the conformance report, and a bug report for each cause in each code base.
// Its arguments are the report's folder, and a folder of its findings as `regexam export --format markdown` writes them.

import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { argv, stderr } from "node:process";

/**
 * @typedef {object} Cause a line of causes.jsonl
 * @property {string} name for its files
 * @property {string} title in Markdown
 * @property {string[]} findings their ids. The first of each code base gives its bug report
 * @property {string} [standard] how the right answer follows from the standard's text
 */
/** @typedef {{ id: string, engine: string, title: string, alsoWrong?: string[] }} Finding */
/** @typedef {{ version: string, cases: number }} Share */

/** The code base whose maintainers would get an engine's bug reports. The order is that of the columns. */
const CODE_BASES = new Map([
  ["node", "v8"],
  ["deno", "v8"],
  ["chromium", "v8"],
  ["node-linear", "v8"],
  ["bun", "javascriptcore"],
  ["firefox", "spidermonkey"],
  ["quickjs", "quickjs-ng"],
  ["regress", "regress"],
  ["regress-str", "regress"],
  ["boa", "boa"],
  ["acorn", "acorn"],
  ["regexpp", "regexpp"],
  ["regjsparser", "regjsparser"],
]);
const ENGINES = [...CODE_BASES.keys()];

const [folder, exported] = argv.slice(2);
/** @param {string} file */
const read = (file) => readFileSync(file, "utf8");
/** @param {string} file */
const readLines = (file) => read(`${folder}/${file}`).split("\n").filter(Boolean).map((line) => JSON.parse(line));
/** @param {string[]} cells */
const row = (cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |\n`;

/** @type {Finding[]} */
const findings = readLines("findings.jsonl");
/** @type {Cause[]} */
const causes = readLines("causes.jsonl");
/** @type {{ seconds: number, engines: Record<string, Share> }} */
const summary = JSON.parse(read(`${folder}/summary.json`));

for (const { id, title } of findings.filter(({ id }) => causes.every((cause) => !cause.findings.includes(id)))) {
  stderr.write(`${id} has no cause in causes.jsonl, and gets a row of its own\n`);
  causes.push({ name: id, title, findings: [id] });
}

/**
 * The reproducer in a finding's own bug report.
 * @param {Finding} finding
 * @returns {string}
 */
function reproducer({ id }) {
  return read(`${exported}/${id}.md`).match(/^(`{3,})js\n.*?^\1\n/ms)?.[0] ?? "";
}

/**
 * A section with the reproducers of `others`, less those that only repeat one.
 * @param {Finding} first
 * @param {Finding[]} others
 * @returns {string}
 */
function moreCases(first, others) {
  const byScript = Map.groupBy(others, reproducer);
  byScript.delete(reproducer(first));
  const cases = [...byScript].map(([script, alike]) => `\n${alike.map(({ id }) => id).join(", ")}:\n\n${script}`);
  return cases.length ? `\n## More cases with the same cause\n${cases.join("")}` : "";
}

/**
 * Writes the bug reports of a cause, and gives its row. A cause that no engine has any more has none.
 * @param {Cause} cause
 * @returns {string}
 */
function publish(cause) {
  const own = cause.findings.flatMap((id) => findings.filter((finding) => finding.id === id));
  /** @param {string} engine */
  const has = (engine) => own.some((finding) => finding.engine === engine);
  // Boa's regexes are regress's, so a fault that both have is regress's to fix.
  /** @param {string} engine */
  const codeBase = (engine) => (engine === "boa" && has("regress") ? "regress" : CODE_BASES.get(engine));
  /** @param {string} engine */
  const file = (engine) => `bugs/${codeBase(engine)}/${cause.name}.md`;
  for (const base of new Set(own.map((finding) => codeBase(finding.engine)))) {
    const [first, ...others] = own.filter((finding) => codeBase(finding.engine) === base);
    const standard = cause.standard ? `\n## By the standard\n\n${cause.standard}\n` : "";
    const report = read(`${exported}/${first.id}.md`).replace(/.*/, () => `# RegExp: ${cause.title}`);
    mkdirSync(`${folder}/bugs/${base}`, { recursive: true });
    writeFileSync(`${folder}/${file(first.engine)}`, report + standard + moreCases(first, others));
  }
  /** @param {string} engine */
  const cell = (engine) => (has(engine) ? `[✗](${file(engine)})` : own[0].alsoWrong?.includes(engine) ? "?" : "");
  return own.length ? row([cause.title, ...ENGINES.map(cell)]) : "";
}

rmSync(`${folder}/bugs`, { recursive: true, force: true });
const rows = causes.map(publish).join("");
/** @param {string} engine */
const millions = (engine) => (summary.engines[engine].cases / 1e6).toFixed(1);
/** @param {string} engine */
const version = (engine) => summary.engines[engine].version.match(/\d+\.\d+/)?.[0] ?? "";
writeFileSync(
  `${folder}/README.md`,
  "# Conformance report\n\n" +
    `Where current engines depart from ECMAScript 2025, from ${Math.round(summary.seconds / 60)} minutes of running. ` +
    "A ✗ links to a bug report. A ? is an engine\nthat is wrong on the same case, with no finding of its own for that " +
    "cause. Read [the method](method.md) before you file one.\n\n" +
    row(["cause", ...ENGINES.map((engine) => `${engine} ${version(engine)}`)]) +
    `|---|${":-:|".repeat(ENGINES.length)}\n${rows}` +
    row(["*millions of cases*", ...ENGINES.map(millions)]),
);
