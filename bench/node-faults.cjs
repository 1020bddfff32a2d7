// Faults around Node's matcher. `FAULT=NAME node --require ./node-faults.cjs` plants one, and `node node-faults.cjs`
// lists them.

const { test } = RegExp.prototype;
const { apply, construct } = Reflect;

/** Has `change(result, self, ...arguments)` see and replace each result of a method. */
function after(owner, name, change) {
  const real = owner[name];
  owner[name] = function (...given) {
    const result = apply(real, this, given);
    const changed = change(result, this, ...given);
    return changed === undefined ? result : changed;
  };
}

const afterMatch = (change) => after(RegExp.prototype, "exec", (match, ...rest) => (match ? change(match, ...rest) : null));

/** Has `change(text, compile)` make each function that is made from source text. */
function compiling(change) {
  globalThis.Function = new Proxy(Function, {
    apply: (real, _, given) => change(given.at(-1), (text) => real(...given.slice(0, -1), text)),
  });
}

function overriding(name, change) {
  const { get } = Object.getOwnPropertyDescriptor(RegExp.prototype, name);
  Object.defineProperty(RegExp.prototype, name, {
    get() {
      return change(apply(get, this, []));
    },
  });
}

const constructing = (make) => (globalThis.RegExp = new Proxy(RegExp, { construct: make }));

const FAULTS = {
  "groups-sorted": () =>
    afterMatch((match) => {
      if (match.groups) match.groups = Object.assign(Object.create(null), Object.fromEntries(Object.entries(match.groups).sort()));
    }),
  "groups-prototype": () => afterMatch((match) => void (match.groups && Object.setPrototypeOf(match.groups, Object.prototype))),
  "holes": () => afterMatch((match) => match.forEach((text, group) => text === undefined && delete match[group])),
  "empty-groups": () => afterMatch((match) => void (match.groups ??= Object.create(null))),
  "input-cut-at-last-index": () => afterMatch((match, regex) => void (regex.sticky && (match.input = match.input.slice(match.index)))),
  "match-all-index": () =>
    after(String.prototype, "matchAll", (matches) => matches.map((match) => Object.assign(match, { index: match.index + match[0].length }))),
  "callback-unset-group": () => {
    const { replace } = String.prototype;
    String.prototype.replace = function (regex, to) {
      const emptied = (...given) => to(...given.map((argument) => argument ?? ""));
      return apply(replace, this, [regex, typeof to === "function" ? emptied : to]);
    };
  },
  "replace-all-not-global": () => {
    const { replace, replaceAll } = String.prototype;
    String.prototype.replaceAll = function (regex, to) {
      return apply(regex instanceof RegExp ? replace : replaceAll, this, [regex, to]);
    };
  },
  "limit-leaves-captures-out": () =>
    after(String.prototype, "split", (parts, text, regex, limit) => {
      const width = limit > 0 && parts.length === limit ? new RegExp(regex.source + "|", regex.flags).exec("").length : 1;
      return width > 1 ? text.split(regex).slice(0, limit * width) : undefined;
    }),
  "limit-not-wrapped": () =>
    after(String.prototype, "split", (_, text, regex, limit) => (limit >= 2 ** 32 ? text.split(regex) : undefined)),
  "literal-slash-in-class": () =>
    compiling((text, compile) => {
      if (apply(test, /(return|regex =) \/[^\\/]*\[[^\]\\]*\/.*\//, [text])) throw new SyntaxError("Unterminated character class");
      return compile(text);
    }),
  "literal-late-error": () =>
    compiling((text, compile) => {
      try {
        return compile(text);
      } catch (error) {
        if (error.message.includes("missing /")) throw error;
        return () => {
          throw error;
        };
      }
    }),
  "source-raw-newline": () => overriding("source", (source) => source.replaceAll("\\n", "\n")),
  "source-raw-u2028": () => overriding("source", (source) => source.replaceAll("\\u2028", "\u2028")),
  "flags-lack-s": () => overriding("flags", (flags) => flags.replace("s", "")),
  "escape-dash": () => after(RegExp, "escape", (escaped) => escaped.replaceAll("\\x2d", "-")),
  "index-in-16-bits": () => afterMatch((match) => void (match.index &= 0xffff)),
  "last-index-in-16-bits": () => afterMatch((_, regex) => void (regex.global && !regex.sticky && regex.lastIndex > 0xffff && (regex.lastIndex = 0xffff))),
  "loop-gives-up-past-2^15": () => afterMatch((match) => (match.length > 1 && match[0].length > 2 ** 15 ? null : undefined)),
  "search-gives-up-past-2^20": () => afterMatch((match) => (match.index + match[0].length > 2 ** 20 ? null : undefined)),
  "hot-object": () => {
    const runs = new WeakMap();
    afterMatch((match, regex) => {
      runs.set(regex, (runs.get(regex) ?? 0) + 1);
      return runs.get(regex) > 1000 && match.length > 1 ? null : undefined;
    });
  },
  "hot-test-ignores-last-index": () => {
    let source, runs;
    RegExp.prototype.test = function (input) {
      [source, runs] = [this.source, this.source === source ? runs + 1 : 1];
      if (runs > 1000) this.lastIndex = 0;
      return apply(test, this, [input]);
    };
  },
  "hot-function-drops-a-capture": () => {
    let source, runs;
    afterMatch((match, regex) => {
      [source, runs] = [regex.source, regex.source === source ? runs + 1 : 1];
      if (runs > 10_000 && match.length > 1) match[1] = undefined;
    });
  },
  "cache-keeps-the-first-flag-m": () => {
    const first = new Map();
    constructing((real, [source, flags = ""]) => {
      const regex = construct(real, [source, flags]);
      if (!first.has(source)) first.set(source, regex.multiline);
      return first.get(source) === regex.multiline ? regex : construct(real, [source, regex.multiline ? flags.replace("m", "") : flags + "m"]);
    });
  },
  "cache-ignores-flag-i": () => {
    let last;
    constructing((real, [source, flags = ""]) => {
      const isHit = last?.source === source && last.flags.replace("i", "") === flags.replace("i", "");
      if (!isHit) last = { source, flags };
      return construct(real, [source, last.flags]);
    });
  },
  "flag-m-outlives-an-error": () => {
    let stale = "";
    constructing((real, [source, flags = ""]) => {
      const given = flags.includes("m") ? flags : flags + stale;
      stale = flags.includes("m") ? "m" : "";
      const regex = construct(real, [source, given]);
      stale = "";
      return regex;
    });
  },
  "interpreter-only": () => {
    if (process.execArgv.includes("--regexp-interpret-all")) afterMatch((match) => (match[0] === "\n" ? null : undefined));
  },
};

if (require.main === module) console.log(Object.keys(FAULTS).join("\n"));
else FAULTS[process.env.FAULT]();
