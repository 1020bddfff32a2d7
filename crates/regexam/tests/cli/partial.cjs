// An adapter that does only part of the job: node partial.cjs 'WORDS' [FAULT]. It dies if it is sent anything else.
const [words, fault] = process.argv.slice(2);
const only = new Set(words.split(" "));
const fixedFlags = /flags=(\w*)/.exec(words)?.[1];
const encoding = only.has("utf8") ? "utf8" : "utf16le";
const utf8 = new TextDecoder("utf8", { fatal: true, ignoreBOM: true });

function decode(token) {
  const bytes = Buffer.from(token.slice(1), "hex");
  return encoding === "utf8" ? utf8.decode(bytes) : bytes.swap16().toString("utf16le");
}
const position = (input, unit) => (encoding === "utf8" ? Buffer.byteLength(input.slice(0, unit)) : unit);
function unit(input, at) {
  const bytes = Buffer.from(input);
  return encoding !== "utf8" ? at : at > bytes.length ? input.length + 1 : utf8.decode(bytes.subarray(0, at)).length;
}

const FAULTS = {
  "rejects-lazy-count": (pattern) => (/\{1,\}\?/.test(pattern) ? "(" : pattern),
  "dot-takes-cr": (pattern) => pattern.replace(/^\./, "[^\\n\\u2028\\u2029]"),
};

function compile(pattern, flags) {
  if (only.has("no-annex-b") && !/[uv]/.test(flags)) {
    const strict = fault === "accepts-octal" ? pattern.replace(/\\0\d/g, "\\0.") : pattern;
    new (require("@eslint-community/regexpp").RegExpValidator)({ strict: true }).validatePattern(strict);
  }
  new RegExp("", flags);
  return new RegExp(FAULTS[fault]?.(pattern) ?? pattern, flags.replace("d", "") + "d");
}

function answer(regex, call) {
  const [op, lastIndex, text] = call.split(",");
  const input = decode(text);
  if (only.has("test") && op !== "test") throw new Error(`sent ${op}`);
  if (only.has("syntax")) return "valid";
  regex.lastIndex = unit(input, Number(lastIndex));
  if (op === "test") return `value=${regex.test(input)}`;
  if (op !== "exec") return "Unsupported";
  const spans = regex.exec(input)?.indices.map((span) => span?.map((at) => position(input, at)).join("-") ?? "_");
  if (fault === "counts-units" && spans) spans[0] = spans[0].replace(/\d+$/, (end) => unit(input, Number(end)));
  return spans ? `spans=${spans}` : "null";
}

console.log(`regexam:only ${words}\nregexam:ready 1 partial`);
require("readline").createInterface({ input: process.stdin }).on("line", (line) => {
  const [id, pattern, flags, ...calls] = line.split(" ");
  if (fixedFlags !== undefined && decode(flags) !== fixedFlags) throw new Error(`sent flags ${decode(flags)}`);
  let regex;
  try {
    regex = compile(decode(pattern), decode(flags));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    const note = Buffer.from(error.message.split(": ").pop(), encoding);
    const rejection = `SyntaxError;note=x${(encoding === "utf8" ? note : note.swap16()).toString("hex")}`;
    return console.log(`regexam:${id}`, ...calls.map(() => rejection));
  }
  console.log(`regexam:${id}`, ...calls.map((call) => answer(regex, call)));
});
