// A small backtracking engine for characters, `.`, `|`, groups, `*`, `+` and `?`. It has two bugs: see docs/lesson.md.

/** @typedef {(number[] | null)[]} Spans the start and end of each group */
/** @typedef {(at: number, spans: Spans) => Spans | null} Rest matches all that follows */
/** @typedef {(input: string, at: number, spans: Spans, rest: Rest) => Spans | null} Matcher */

const LINE_ENDS = "\n";

/** @type {(fits: (unit: string) => boolean) => Matcher} */
const unit = (fits) => (input, at, spans, rest) => (at < input.length && fits(input[at]) ? rest(at + 1, spans) : null);
/** @type {(a: Matcher, b: Matcher) => Matcher} */
const sequence = (a, b) => (input, at, spans, rest) => a(input, at, spans, (next, own) => b(input, next, own, rest));
/** @type {(a: Matcher, b: Matcher) => Matcher} */
const either = (a, b) => (...state) => a(...state) || b(...state);
/** @type {(number: number, body: Matcher) => Matcher} */
const group = (number, body) => (input, at, spans, rest) =>
  body(input, at, spans, (end, own) => rest(end, own.map((span, index) => (index === number ? [at, end] : span))));
/** @type {(body: Matcher, min: number, max: number) => Matcher} */
const loop = (body, min, max) => (input, at, spans, rest) => {
  /** @type {Rest} An optional iteration must not be empty. */
  const again = (next, own) => (min <= 0 && next === at ? null : loop(body, min - 1, max - 1)(input, next, own, rest));
  return (max > 0 && body(input, at, spans, again)) || (min > 0 ? null : rest(at, spans));
};

/**
 * Throws a `SyntaxError` for an invalid pattern, and a `RangeError` for syntax that this engine lacks.
 * @param {string} pattern
 * @returns {(input: string) => Spans | null} finds the first match
 */
export function compile(pattern) {
  if (/[\\[{^$]|[*+?]\?|\(\?(?!:)/.test(pattern)) throw new RangeError("not implemented");
  let [at, groups] = [0, 1];
  /** @param {string} character */
  const eat = (character) => pattern[at] === character && ++at > 0;

  /** @returns {Matcher} */
  function atom() {
    const character = pattern[at++];
    if ("*+?".includes(character)) throw new SyntaxError("nothing to repeat");
    if (character === ".") return unit((it) => !LINE_ENDS.includes(it));
    if (character !== "(") return unit((it) => it === character);
    const inner = eat("?") && eat(":") ? alternatives() : group(groups++, alternatives());
    if (!eat(")")) throw new SyntaxError("missing )");
    return inner;
  }

  /** @returns {Matcher} */
  function alternatives() {
    /** @type {Matcher} */
    let all = (_, start, spans, rest) => rest(start, spans);
    while (at < pattern.length && !"|)".includes(pattern[at])) {
      const body = atom();
      all = sequence(all, eat("*") ? loop(body, 0, Infinity) : eat("+") ? loop(body, 1, Infinity) : eat("?") ? loop(body, 0, 1) : body);
    }
    return eat("|") ? either(all, alternatives()) : all;
  }

  const whole = group(0, alternatives());
  if (at < pattern.length) throw new SyntaxError("unmatched )");
  return (input) => {
    for (let start = 0; start <= input.length; start++) {
      const spans = whole(input, start, Array(groups).fill(null), (_, own) => own);
      if (spans) return spans;
    }
    return null;
  };
}
