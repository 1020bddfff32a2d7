// Prints what each version of Unicode changed, as far as a regex can tell. The versions are those in package.json.
// crates/regexam-syntax/src/unicode/changes.rs reads the result, and describes its lines.

import { readFileSync } from "node:fs";
import ecmascriptNames from "unicode-canonical-property-names-ecmascript";

/** The reference's version. It has no data on later characters, so their properties are all listed. */
const OURS = 17;
const CODE_POINTS = 0x110000;
/** A code point that no version assigns. It shows what a property says of unassigned ones. */
const UNASSIGNED = 0x50000;
/** RGI_Emoji is the union of these. */
const EMOJI_SETS = [
  "Basic_Emoji", "Emoji_Keycap_Sequence", "RGI_Emoji_Modifier_Sequence", "RGI_Emoji_Flag_Sequence",
  "RGI_Emoji_Tag_Sequence", "RGI_Emoji_ZWJ_Sequence",
];

/** @param {number} c */
const hex = (c) => c.toString(16).toUpperCase();
/** @param {string} text */
const codePoints = (text) => [...text].map((c) => c.codePointAt(0));

/** The data of one version. */
class Version {
  /** @param {string} number such as "15.1" */
  static async load(number) {
    const version = Object.assign(new Version(), { number });
    version.index = await version.file("index");
    return version;
  }

  /** @param {string} path */
  async file(path) {
    return (await import(`@unicode/unicode-${this.number}.0/${path}.mjs`)).default;
  }

  /** @returns {Map<string, string>} the folder of each property of characters, by its name in `\p{…}` */
  properties() {
    const folders = new Map();
    for (const folder of this.index.Binary_Property) {
      const name = folder === "STerm" ? "Sentence_Terminal" : folder;
      if (ecmascriptNames.has(name)) folders.set(name, `Binary_Property/${folder}`);
    }
    for (const name of this.index.General_Category) folders.set(name, `General_Category/${name}`);
    for (const kind of ["Script", "Script_Extensions"]) {
      for (const name of this.index[kind]) folders.set(`${kind}=${name}`, `${kind}/${name}`);
    }
    return folders;
  }

  /** @param {string | undefined} folder @returns {Promise<Uint8Array>} 1 for each member */
  async members(folder) {
    const members = new Uint8Array(CODE_POINTS);
    if (folder) for (const { begin, end } of await this.file(`${folder}/ranges`)) members.fill(1, begin, end);
    return members;
  }

  /** @param {string} name @returns {Promise<string[] | undefined>} */
  async emoji(name) {
    return this.index.Sequence_Property?.includes(name) ? this.file(`Sequence_Property/${name}/index`) : undefined;
  }

  /** @returns {Promise<Map<number, number>>} Canonicalize under `iu` */
  async fold() {
    const common = await this.file("Case_Folding/C/code-points");
    return new Map([...common, ...(await this.file("Case_Folding/S/code-points"))]);
  }

  /** @returns {Promise<Map<number, number>>} Canonicalize under `i` alone */
  async upper() {
    const special = await this.file("Special_Casing/Uppercase/code-points");
    const simple = [...(await this.file("Simple_Case_Mapping/Uppercase/code-points"))];
    const isLonger = (c) => special.get(c)?.length > 1;
    return new Map(simple.filter(([c, upper]) => c <= 0xffff && !isLonger(c) && (c < 128 || upper >= 128)));
  }
}

/** @param {(c: number) => unknown} has @returns {string[]} */
function ranges(has) {
  const found = [];
  for (let c = 0; c < CODE_POINTS; c++) {
    if (!has(c)) continue;
    const first = c;
    while (c + 1 < CODE_POINTS && has(c + 1)) c++;
    found.push(first === c ? hex(c) : `${hex(first)}-${hex(c)}`);
  }
  return found;
}

/** @param {Map<number, number>} before @param {Map<number, number>} after @returns {string[]} */
function newMappings(before, after) {
  for (const [c, to] of before) if (after.get(c) !== to) throw new Error(`the mapping of ${hex(c)} changed`);
  const runs = [];
  for (const [c, to] of [...after].filter(([c]) => !before.has(c)).sort(([a], [b]) => a - b)) {
    const run = runs.at(-1);
    if (run?.last === c - 1 && run.to - run.first === to - c) run.last = c;
    else runs.push({ first: c, last: c, to });
  }
  return runs.map(({ first, last, to }) => `${hex(first)}${first === last ? "" : `-${hex(last)}`}>${hex(to)}`);
}

/** @param {string} head @param {string[]} items */
function line(head, items) {
  if (items.length) console.log(head, items.join(" "));
}

/** @param {Version} before @param {Version} after */
async function printChanges(before, after) {
  const isNewer = Number(after.number) > OURS;
  const [had, has] = await Promise.all([before, after].map((version) => version.members("Binary_Property/Assigned")));
  console.log(`\nversion ${after.number}`);
  line("added", ranges((c) => has[c] && !had[c]));
  for (const table of ["fold", "upper"]) line(table, newMappings(await before[table](), await after[table]()));

  const printChars = (name, old, now) => {
    const predicted = (c) => (has[c] && !had[c] && !isNewer ? now[UNASSIGNED] : now[c]);
    line(`chars ${name}`, ranges((c) => old[c] !== predicted(c)));
  };
  const older = before.properties();
  const properties = after.properties();
  const added = [...properties.keys()].filter((name) => !older.has(name));
  // A script's two properties arrive together.
  line("new", added.filter((name) => !name.startsWith("Script_Extensions=")));
  for (const [name, folder] of properties) {
    // A script that is new was empty before. Of any other new property, nothing earlier is known.
    if (older.has(name) || (name.includes("=") && !isNewer)) {
      printChars(name, await before.members(older.get(name)), await after.members(folder));
    }
  }
  for (const name of EMOJI_SETS) {
    const [old, now] = [await before.emoji(name), await after.emoji(name)];
    if (!old) continue;
    if (old.some((emoji) => !now.includes(emoji))) throw new Error(`${name} lost a member`);
    const gained = now.filter((emoji) => !old.includes(emoji));
    line(`emoji ${name}`, gained.map((emoji) => codePoints(emoji).map(hex).join("+")));
  }
}

const { devDependencies } = JSON.parse(readFileSync(new URL("package.json", import.meta.url), "utf8"));
const numbers = Object.keys(devDependencies).flatMap((name) => name.match(/^@unicode\/unicode-(\d+\.\d)/)?.[1] ?? []);
const versions = await Promise.all(numbers.sort((a, b) => a - b).map(Version.load));
console.log(`# Generated by tools/unicode/changes.mjs. Do not edit.
# From the Unicode Character Database, copyright Unicode, Inc., under the Unicode License v3
# (https://www.unicode.org/license.txt), by way of Mathias Bynens's @unicode packages.

version ${versions[0].number}`);
for (let at = 1; at < versions.length; at++) await printChanges(versions[at - 1], versions[at]);
