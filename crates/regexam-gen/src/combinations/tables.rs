//! What is swept. The lists follow the productions of ECMA-262 22.2.1 and B.1.2, not any engine's faults.

use regexam_syntax::unicode::Property;

use super::probes::Probes;
use super::product::{Product, list};
use crate::Profile;

const MODES: &str = "§/ §/u §/v";

pub(super) fn all() -> Vec<Product> {
    let tables = [characters(), look_alikes(), tokens(), nodes(), names(), operands(), numbers(), multitudes()];
    tables.into_iter().flatten().collect()
}

fn product(profile: Profile, probes: Probes, layers: &[&str]) -> Product {
    Product { profile, probes, layers: layers.iter().copied().map(list).collect() }
}

/// Every ASCII character at each place. `\n` and `\cJ` come from the places `\§` and `\c§`.
fn characters() -> Vec<Product> {
    let raw = || (0..128u8).map(char::from);
    let spellings = |c: char| {
        let n = u32::from(c);
        [format!(r"\{c}"), format!(r"\x{n:02x}"), format!(r"\u{n:04X}"), format!(r"\u{{{n:x}}}"), format!(r"\{n:o}")]
    };
    let plain: Vec<String> = raw().map(String::from).collect();
    let spelt: Vec<String> = raw().flat_map(spellings).chain(plain.clone()).collect();
    let doubled: Vec<String> = raw().map(|c| format!("{c}{c}")).collect();
    // Where no escape is allowed, only the escapes of characters that are valid there are tried, as in `(?\x69:a)`.
    let meaningful: Vec<String> = "ims-:=!<>L1,{}".chars().flat_map(spellings).collect();
    let unescapable = r"(?§:a) (?i§:a) (?-§:a) (?i§a) (?§a) (?<§a) a{§} a{1§} a{1,§} a{1§2} a{1,2§
        \p§L} \p{§} \p{L§} \p{L§ \p{gc§L} \p{gc=§}";
    let in_escapes = r"\c§ [\c§] \x§1 \x4§ \u§041 \u004§ \u{§} \u{4§} \u{41§ \0§ \1§ \01§ [\0§] \ud83d\§de00";
    let at = |modes, places, fillers: &[String]| {
        let mut product = product(Profile::Syntax, Probes::Spelling, &[modes, places]);
        product.layers.push(fillers.to_vec());
        product
    };
    vec![
        at(MODES, r"§ [§] [§-~] [!-§] (?<§>a) (?<a§>a)", &spelt),
        // A name is read alike under `u` and `v`.
        at("§/ §/u", r"(?<a>a)\k<§> (?<aa>a)\k<a§>", &spelt),
        at("§/v", r"[§&&\w] [\w&&§] [§--a] [\w--§] [\q{§}]", &spelt),
        at("§/v", r"[§] [a§b] [\q{a§}]", &doubled),
        at("§/v", r"[\q§a}] [\q{a§b}] [a&§b] [a-§b] [[a]§[b]]", &plain),
        at(MODES, r"a§ a*§ (§) [^§] [a§] [\d-§]", &plain),
        at(MODES, in_escapes, &plain),
        at("§/ §/u", unescapable, &plain),
        at(MODES, unescapable, &meaningful),
        // Only without `u` and `v` does it matter whether the pattern has a named group.
        at("§/ (?<a>a)§/ §(?<a>a)/", r"a\§ [a\§] \k§ \k§a> \k<a§ [\k§] a\c§", &plain),
    ]
}

/// Groups are counted and named before the pattern is parsed, and that decides what `\1` and `\k` mean. These patterns
/// put text that only looks like a group, as in `[(a)]`, beside each kind of reference.
fn look_alikes() -> Vec<Product> {
    const USES: &str = r"§\1 \1§ §\k §\k<n> \k<n>§ §(b)\2 §(?<m>b)\k<m>";
    const PLACES: &str = r"§ \§ \\§ \c§ [§] [^§] []§ [\]§] [\\]§ \[§ [[]§] [[a]§] [[]§ [\q{§}]";
    const OPENINGS: &str = "( (a) (?:a) (?=a) (?<=a) (?<!a) (?<n> (?<n>a)";
    vec![product(Profile::Syntax, Probes::Spelling, &[MODES, USES, PLACES, OPENINGS])]
}

/// Every kind of token after every kind. A transpiler that writes one anew, or drops a group around it, can make the
/// two run together.
fn tokens() -> Vec<Product> {
    const TOKENS: &str = r"a A k 0 1 8 - , } < > = : 😀 \ud83d \ude00 \. \/ \\ \0 \001 \x00 \x41 \u0041 \u{41} \cA \n . \d \W
        \p{L} [a] [0] [^a] ^ $ \b \B \1 \k<n> (a) (?:) (?:0) (?i:a) (?=a) (?!b) (?<=p) a* a*? a+ a+? a? a{2} a{1,2}? 0{1} |";
    const IN_A_CLASS: &str = r"a A 0 1 8 - ^ & \0 \01 \x41 \u0041 \cA \ud83d \ude00 \b \- \d \p{L} a-c";
    const OPEN_ENDED: &str = r"\0 \x00 \1 \k<n> \01 \c \x4 \u004 \ud83d \k a{1 a{ a* a{1}";
    const CONTINUATIONS: &str = r"0 1 8 a A } , ? <n> \ude00 \x30 [0] [a]";
    let of = |layers: &[&str]| product(Profile::Syntax, Probes::Few, layers);
    vec![
        of(&[MODES, "(?<n>p)§§", TOKENS, TOKENS]),
        of(&[MODES, "[§§]", IN_A_CLASS, IN_A_CLASS]),
        of(&["§/ §/u", "(?<n>p)§", "(?:§)§ §(?:§) §(?:)§ §{1}§ §b{0}§", OPEN_ENDED, CONTINUATIONS]),
    ]
}

/// Every kind of node under every kind of parent, forwards and backwards.
fn nodes() -> Vec<Product> {
    // A lazy loop has a letter on each side, so that it must iterate whichever way it is matched.
    const PARENTS: &str = "§ §b b§ §|b b|§ (§) (?<p>§) (?:§) (?=§) (?!§) (?<=§) (?<!§)
        §* §+ §? §{0} §{1} §{2} §{2,} §{0,2} §{1,2} a§*a a§{1,2}a b§*?b b§+?b b§??b b§{2}?b b§{2,}?b b§{1,2}?b";
    const DIRECTIONS: &str = "§ (?<=(§))$";
    const COMPOUND: &str = "(?:) a (?:ab) (?:a|ab) (?:|a) (a) (?<n>a) (?:(a)|b) (?:a*) (?:a+?) (?:a?) (?:a??) (?:a{2})
        (?:a{1,2}) (?:a{1,2}?) (a*) (?=(a)) (?!(a)) (?<=(a)) (?<!(a)) (?:(?=(a))) (?:(?!(a)))
        (?:(?<=(a))) (?:(?<!(a))) [] [^] (?i:a) (?-i:a)";
    const GROUPS: &str = "(?<n>[ak])§ §(?<n>[ak]) (?<=§(?<n>[ak]))$ (?<=(?<n>[ak])§)$";
    let under = |profile, alphabet, settings: &str, frames, nodes| {
        product(profile, Probes::Derived(alphabet), &[settings, frames, PARENTS, nodes])
    };
    // A flag off and on, each set by the flags and by a modifier.
    let switched = |flag: char, modes: &str| {
        let settings = |mode| format!("§/{mode} §/{flag}{mode} (?{flag}:§)/{mode} (?-{flag}:§)/{flag}{mode} ");
        list(modes).into_iter().map(settings).collect::<String>()
    };
    let cased = "abkK\u{212A}";
    vec![
        under(Profile::Backtracking, "aabbA", "§/ §/iu §/y", DIRECTIONS, COMPOUND),
        under(Profile::Backtracking, cased, &switched('i', "∅ u"), GROUPS, r"\1 \k<n>"),
        under(Profile::Unicode, "ab😀", "§/u §/iv", r"(.)§ (.)(?<=§) (?<=§(.))$ (?<=(.)§)$", r"\1"),
        under(Profile::Backtracking, "ab\n", &switched('m', "∅"), DIRECTIONS, "^ $ (?:^) (?:$)"),
        under(Profile::Unicode, "ab\n😀", &switched('s', "∅ u"), DIRECTIONS, "."),
        under(Profile::Unicode, cased, &switched('i', "∅ u"), DIRECTIONS, r"k [a-k] [^k] \w \W \b \B (?:\b) (?:\B)"),
        under(Profile::Unicode, "abK𐐀𐐨", &switched('i', "u"), DIRECTIONS, r"𐐀 \p{Lu} \P{Lu}"),
        under(Profile::Unicode, cased, &switched('i', "v"), DIRECTIONS, r"[^k] \P{Lu} [\w--k] [\q{ak|a|}]"),
        under(Profile::Unicode, "ab1 😀", "§/ §/u", DIRECTIONS, r"😀 [a😀] \ud83d \ude00 \d \D \s \S"),
    ]
}

/// Two groups of one name: side by side, in different alternatives, or one inside the other.
fn names() -> Vec<Product> {
    const USES: &str = r"§/ (?:§)+\k<n>/ (?<=\k<n>(?:§))$/u";
    const LEVEL: &str = "§ (§) (?:§|c) (?:c|§)";
    const OTHER: &str = "§ (?:§)* (?=§) (?!§) (?<=§) (?<!§) (?i:§) §|c c|§";
    let of = |layers: &[&str]| product(Profile::Backtracking, Probes::Derived("abc"), layers);
    vec![
        of(&[USES, "§§ §|§", LEVEL, LEVEL, "(?<n>a)", LEVEL, LEVEL, "(?<n>b)"]),
        of(&[USES, "§§ §|§", OTHER, "(?<n>a)", OTHER, r"(?<\u006e>b)"]),
        of(&["§/ §/u", "(?<n>a§) (?<n>a|§)", OTHER, LEVEL, "(?<n>b)"]),
    ]
}

/// Every kind of operand on each side of each set operation, and at each place of a longer one.
fn operands() -> Vec<Product> {
    const CLASSES: &str = "^[§] ^[^§]";
    const OPERANDS: &str = r"a K \u212a 😀 a-k [] [^] [a-k] [^K] [\w--a] [\w&&K] \d \w \W \p{Lu} \P{Lu}
        \q{} \q{a|K} \q{ab|a} [\q{AB|k}]";
    const ATOMS: &str = r"a K \u212a 😀 - a-k \b \d \w \W \p{Lu} \P{Lu}";
    const KINDS: &str = r"a b \w [a-k] [^b] [a--b] [\w&&a] \q{a|ab} \q{ab|b}";
    const WIDE: &str = r"\w [\w\q{ab}]";
    let few = Probes::Fixed(&["a", "ab", "b", "z"]);
    let members = Probes::Fixed(&["a", "ab", "AB", "k", "K", "\u{212A}", "1", "-", "😀"]);
    let mut products = vec![
        product(Profile::Unicode, members, &["§/v §/iv", CLASSES, "§§ §&&§ §--§", OPERANDS, OPERANDS]),
        product(Profile::Unicode, members, &["§/ §/i §/u §/iu", CLASSES, "§§ §-§", ATOMS, ATOMS]),
        product(Profile::Unicode, members, &["§/v §/iv", CLASSES, r"\w§[a-k]§K", "∅ && -- -", "∅ && -- -"]),
        product(Profile::Unicode, few, &["[§&&§&&§]/v [§--§--§]/v", KINDS, KINDS, KINDS]),
        product(Profile::Unicode, few, &["[§&&§&&§&&§]/v", WIDE, WIDE, KINDS, KINDS]),
        product(Profile::Unicode, few, &["[§--§--§--§]/v [^§--§--§--§]/iv", WIDE, r"z \d", KINDS, KINDS]),
    ];
    // Properties of strings are costly to compile, so each gets only a few places.
    let places = r"\p§/v ^\p§$/iv (?<=(\p§))$/v \p§/u \P§/v [^\p§]/v [^\p§&&a]/v [^a--\p§]/v [^\p§--a]/v
        [\p§\q{ab|}]/v [\p§--\p{Emoji}]/v [\p{Emoji}--\p§]/v [\p§&&\p{Emoji}]/v";
    let with_strings = Property::all().iter().filter(|property| property.has_strings());
    products.extend(with_strings.map(|property| {
        product(Profile::Unicode, Probes::Strings(property), &[places, &format!("{{{}}}", property.name())])
    }));
    products
}

/// The numbers that the grammar compares or bounds, around each integer width.
fn numbers() -> Vec<Product> {
    let around = |edges: &[u128]| edges.iter().flat_map(|edge| edge - 1..=edge + 1).collect::<Vec<_>>();
    let spell =
        |numbers: &[u128], spelling: fn(&u128) -> String| numbers.iter().map(spelling).collect::<Vec<_>>().join(" ");
    let widths = around(&[0, 7, 8, 15, 16, 31, 32, 53, 63, 64].map(|bits| 1 << bits));
    let decimal = spell(&widths, u128::to_string) + " 9 10 01 000000000000000000002";
    let points = around(&[1, 0x80, 0x100, 0x800, 0xD800, 0xDC00, 0xE000, 0x1_0000, 0x11_0000]);
    let braced = |numbers: &[u128]| spell(numbers, |n| format!(r"\u{{{n:x}}}"));
    let units = spell(&around(&[0x100, 0xD800, 0xDC00, 0xE000, 0xFFFE]), |n| format!(r"\u{n:04x}"));
    let groups = spell(&[0, 1, 8, 9, 10, 127, 128, 255, 256], |&n| "()".repeat(n as usize) + "(a)");
    let of = |probes, layers: &[&str]| product(Profile::Sizes, probes, layers);
    let runs = Probes::Fixed(&["", "a", "aaab"]);
    vec![
        of(runs, &["a{§,§}/ ^(a){§,§}?b/u", &decimal, &decimal]),
        of(runs, &[MODES, r"a{§} a{§,} a{§,}? (a)\§ [\§]", &decimal]),
        of(runs, &["§/ §/u", r"§\§", &groups, "1 2 8 9 10 11 127 128 129 130 255 256 257 258"]),
        of(Probes::Spelling, &["[§-§]/u [^§-§]/v", &braced(&points), &braced(&points)]),
        of(Probes::Spelling, &[MODES, "§ [§] (?<a§>a)", &format!("{} {}", braced(&points), braced(&widths))]),
        of(Probes::Spelling, &["§/ §/u", "§§ [§§] [§-§]", &units, &units]),
    ]
}

/// Each construct about 32, 128 and 256 times, side by side and nested. Engines often have a limit near those.
fn multitudes() -> Vec<Product> {
    const SIDE_BY_SIDE: &str = r"«a»/ «a»/i «.»/ «[ab]»/ «\w»/ «a?»/ «a{2}»/ «a|»b/ «\B»/ «(a)»/ «(?:a)»/ «(?:a|b)»/
        «(?i:a)»/ «(?=a)»a/ «(?!b)»a/ a«(?<=a)»/ (a)«\1»/ (?<=«a»)b/ [«a»]/ [«a-b»]/ «[[a]]»/v [«[a]»]/v [\w«--b»]/v
        [a«&&\w»]/v [\q{«a»}]/v [\q{«a|»b}]/v";
    const NESTED: &str = r"«(»a«)»/ «(?:»a«)»/ «(?i:»a«)»/ «(?:b|»a«)»/ «(?:»a«)?»/ «(?=»a«)»/ a«(?<=»a«)»/ «[»a«]»/v
        «[^»a«]»/v";
    let sizes = [32, 128, 256].into_iter().flat_map(|power| power - 2..=power + 1);
    let repeated = |literal: &str, times: usize| -> String {
        let parts = literal.split(['«', '»']).enumerate();
        parts.map(|(index, part)| part.repeat(if index % 2 == 1 { times } else { 1 })).collect()
    };
    let literals = [list(SIDE_BY_SIDE), list(NESTED)].concat();
    let patterns = sizes.flat_map(|times| literals.iter().map(move |literal| repeated(literal, times)));
    vec![Product { profile: Profile::Sizes, probes: Probes::Few, layers: vec![patterns.collect()] }]
}
