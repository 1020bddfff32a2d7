//! What `\p{…}` can name.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::fmt;
use std::sync::{Arc, LazyLock, OnceLock};

use icu_properties::props::{GeneralCategory, GeneralCategoryGroup, Script};
use icu_properties::script::ScriptWithExtensions;
use icu_properties::{CodePointMapData, CodePointSetData, PropertyNamesLong, PropertyNamesShort, PropertyParser};

use super::changes::{Release, between_ours_and, releases};
use super::emoji::EmojiSet;
use super::{CaseFolding, UnicodeVersion};
use crate::{CharRange, CharSet};

/// The standard's table of binary properties, with their aliases.
const BINARY: &str = "ASCII ASCII_Hex_Digit,AHex Alphabetic,Alpha Any Assigned Bidi_Control,Bidi_C \
    Bidi_Mirrored,Bidi_M Case_Ignorable,CI Cased Changes_When_Casefolded,CWCF Changes_When_Casemapped,CWCM \
    Changes_When_Lowercased,CWL Changes_When_NFKC_Casefolded,CWKCF Changes_When_Titlecased,CWT \
    Changes_When_Uppercased,CWU Dash Default_Ignorable_Code_Point,DI Deprecated,Dep Diacritic,Dia Emoji \
    Emoji_Component,EComp Emoji_Modifier,EMod Emoji_Modifier_Base,EBase Emoji_Presentation,EPres \
    Extended_Pictographic,ExtPict Extender,Ext Grapheme_Base,Gr_Base Grapheme_Extend,Gr_Ext Hex_Digit,Hex \
    IDS_Binary_Operator,IDSB IDS_Trinary_Operator,IDST ID_Continue,IDC ID_Start,IDS Ideographic,Ideo \
    Join_Control,Join_C Logical_Order_Exception,LOE Lowercase,Lower Math Noncharacter_Code_Point,NChar \
    Pattern_Syntax,Pat_Syn Pattern_White_Space,Pat_WS Quotation_Mark,QMark Radical Regional_Indicator,RI \
    Sentence_Terminal,STerm Soft_Dotted,SD Terminal_Punctuation,Term Unified_Ideograph,UIdeo Uppercase,Upper \
    Variation_Selector,VS White_Space,space,WSpace XID_Continue,XIDC XID_Start,XIDS";

/// The values of General_Category, with their aliases. ICU4X parses them, but cannot list them.
const CATEGORIES: &str = "Other,C Control,Cc,cntrl Format,Cf Unassigned,Cn Private_Use,Co Surrogate,Cs Letter,L \
    Cased_Letter,LC Lowercase_Letter,Ll Modifier_Letter,Lm Other_Letter,Lo Titlecase_Letter,Lt Uppercase_Letter,Lu \
    Mark,M,Combining_Mark Spacing_Mark,Mc Enclosing_Mark,Me Nonspacing_Mark,Mn Number,N Decimal_Number,Nd,digit \
    Letter_Number,Nl Other_Number,No Punctuation,P,punct Connector_Punctuation,Pc Dash_Punctuation,Pd \
    Close_Punctuation,Pe Final_Punctuation,Pf Initial_Punctuation,Pi Other_Punctuation,Po Open_Punctuation,Ps \
    Symbol,S Currency_Symbol,Sc Modifier_Symbol,Sk Math_Symbol,Sm Other_Symbol,So Separator,Z Line_Separator,Zl \
    Paragraph_Separator,Zp Space_Separator,Zs";

/// One spelling of a Unicode property.
pub struct Property {
    name: String,
    data: Arc<Data>,
}

/// What the spellings of a property share. The sets are built on first use.
struct Data {
    canonical_name: String,
    source: Source,
    members: OnceLock<Members>,
}

enum Source {
    Binary(&'static str),
    Category(GeneralCategoryGroup),
    Script(Script),
    ScriptExtensions(Script),
    Emoji(EmojiSet),
}

struct Members {
    chars: Arc<CharSet>,
    case_closed: OnceLock<Arc<CharSet>>,
    strings: Vec<Vec<u32>>,
}

impl Property {
    /// Every spelling of every property, sorted by name.
    pub fn all() -> &'static [Self] {
        static ALL: LazyLock<Vec<Property>> = LazyLock::new(list);
        &ALL
    }

    /// The property that `\p{name}` means. The spelling must be exact.
    pub fn named(name: &str) -> Option<&'static Self> {
        let all = Self::all();
        all.binary_search_by(|property| property.name.as_str().cmp(name)).ok().map(|index| &all[index])
    }

    /// This spelling.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The spelling that its aliases stand for.
    pub fn canonical_name(&self) -> &str {
        &self.data.canonical_name
    }

    /// Whether it is a property of strings.
    pub fn has_strings(&self) -> bool {
        matches!(self.data.source, Source::Emoji(_))
    }

    /// Whether the standard's tables and Unicode's alias files, to which it also defers, leave the
    /// spelling in doubt: `WSpace` (tc39/ecma262 #3286), and the script that no character has.
    pub fn is_disputed(&self) -> bool {
        self.name == "WSpace" || self.canonical_name().ends_with("=Katakana_Or_Hiragana")
    }

    /// Whether it is a value of General_Category written alone: `Lu`, but not `gc=Lu`.
    pub fn is_lone_category(&self) -> bool {
        matches!(self.data.source, Source::Category(_)) && !self.name.contains('=')
    }

    /// Its single code points.
    pub fn chars(&self) -> &Arc<CharSet> {
        &self.members().chars
    }

    /// Its members of more than one code point.
    pub fn strings(&self) -> &[Vec<u32>] {
        &self.members().strings
    }

    /// Whether `version` has it at all.
    pub fn exists_in(&self, version: UnicodeVersion) -> bool {
        let name = self.canonical_name().replace("Script_Extensions=", "Script=");
        !releases().iter().any(|release| release.version > version && release.new.contains(&name.as_str()))
    }

    /// The long names of the scripts that `version` has and ours lacks.
    pub fn later_scripts(version: UnicodeVersion) -> impl Iterator<Item = &'static str> {
        let later = between_ours_and(version).filter(|release| release.version > UnicodeVersion::OURS);
        later.flat_map(|release| &release.new).filter_map(|name| name.strip_prefix("Script="))
    }

    /// The long names of the scripts that are new in `version`.
    pub fn scripts_new_in(version: UnicodeVersion) -> impl Iterator<Item = &'static str> {
        let release = releases().iter().filter(move |release| release.version == version);
        release.flat_map(|release| &release.new).filter_map(|name| name.strip_prefix("Script="))
    }

    /// Its single code points in `version`.
    pub fn chars_in(&self, version: UnicodeVersion) -> Arc<CharSet> {
        if version == UnicodeVersion::OURS {
            return self.chars().clone();
        }
        let ours = CharSet::clone(self.chars());
        if !self.has_strings() {
            return Arc::new(
                between_ours_and(version).fold(ours, |set, release| release.cross(self.canonical_name(), set)),
            );
        }
        let changed = between_ours_and(version).flat_map(|release| self.emoji_of(release));
        let changed: CharSet = changed.filter(|emoji| emoji.len() == 1).map(|emoji| emoji[0]).collect();
        Arc::new(if version > UnicodeVersion::OURS { ours.union(&changed) } else { ours.difference(&changed) })
    }

    /// Its members of more than one code point in `version`.
    pub fn strings_in(&self, version: UnicodeVersion) -> Cow<'_, [Vec<u32>]> {
        if version == UnicodeVersion::OURS || !self.has_strings() {
            return self.strings().into();
        }
        let changed = between_ours_and(version).flat_map(|release| self.emoji_of(release));
        let changed: BTreeSet<&Vec<u32>> = changed.filter(|emoji| emoji.len() > 1).collect();
        if version > UnicodeVersion::OURS {
            self.strings().iter().chain(changed).cloned().collect()
        } else {
            self.strings().iter().filter(|string| !changed.contains(string)).cloned().collect()
        }
    }

    /// Members that it gained in `version`: each emoji, and the ends of each range of characters.
    pub fn gained_in(&self, version: UnicodeVersion) -> Vec<Vec<u32>> {
        if self.has_strings() {
            let release = releases().iter().filter(|release| release.version == version);
            return release.flat_map(|release| self.emoji_of(release)).cloned().collect();
        }
        let gained = self.chars_in(version).difference(&self.chars_in(version.previous()));
        let mut ends: Vec<_> = gained.ranges().iter().flat_map(|range| [vec![range.first], vec![range.last]]).collect();
        ends.dedup();
        ends
    }

    fn emoji_of(&self, release: &'static Release) -> impl Iterator<Item = &'static Vec<u32>> {
        let is_all = matches!(self.data.source, Source::Emoji(EmojiSet::All));
        let changes = release.emoji.iter().filter(move |change| is_all || change.property == self.canonical_name());
        changes.flat_map(|change| &change.members)
    }

    pub(crate) fn case_closed(&self) -> &Arc<CharSet> {
        self.members().case_closed.get_or_init(|| Arc::new(CaseFolding::Simple.close(CharSet::clone(self.chars()))))
    }

    fn members(&self) -> &Members {
        self.data.members.get_or_init(|| self.data.source.load())
    }
}

impl PartialEq for Property {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Property {}

impl fmt::Debug for Property {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

impl Source {
    fn load(&self) -> Members {
        let categories = CodePointMapData::<GeneralCategory>::new();
        let mut strings = Vec::new();
        let chars: CharSet = match *self {
            Self::Binary("Any") => CharSet::default().complement(),
            Self::Binary("ASCII") => CharSet::new(vec![CharRange::new(0, 0x7F)]),
            Self::Binary("Assigned") => {
                categories.iter_ranges_for_value_complemented(GeneralCategory::Unassigned).collect()
            }
            Self::Binary(name) => CodePointSetData::new_for_ecma262(name.as_bytes())
                .expect("ICU4X has the standard's table")
                .iter_ranges()
                .collect(),
            Self::Category(group) => categories.iter_ranges_for_group(group).collect(),
            Self::Script(script) => CodePointMapData::<Script>::new().iter_ranges_for_value(script).collect(),
            Self::ScriptExtensions(script) => {
                ScriptWithExtensions::new().get_script_extensions_ranges(script).collect()
            }
            Self::Emoji(set) => {
                let singles: Vec<Vec<u32>>;
                (singles, strings) = set.members().into_iter().partition(|member| member.len() == 1);
                singles.into_iter().flatten().collect()
            }
        };
        Members { chars: Arc::new(chars), case_closed: OnceLock::new(), strings }
    }
}

fn list() -> Vec<Property> {
    let mut all = Vec::new();
    let mut add = |prefixes: &[&str], values: &[&str], source| {
        let canonical_name = [prefixes[0], values[0]].concat();
        let data = Arc::new(Data { canonical_name, source, members: OnceLock::new() });
        for prefix in prefixes {
            all.extend(values.iter().map(|value| Property { name: [*prefix, value].concat(), data: data.clone() }));
        }
    };
    let rows = |table: &'static str| table.split_whitespace().map(|row| row.split(',').collect::<Vec<_>>());
    for names in rows(BINARY) {
        add(&[""], &names, Source::Binary(names[0]));
    }
    for names in rows(CATEGORIES) {
        let group = PropertyParser::<GeneralCategoryGroup>::new().get_strict(names[0]).expect("a category");
        add(&["", "General_Category=", "gc="], &names, Source::Category(group));
    }
    for script in scripts() {
        let names = script_names(script);
        add(&["Script=", "sc="], &names, Source::Script(script));
        add(&["Script_Extensions=", "scx="], &names, Source::ScriptExtensions(script));
    }
    for (name, set) in EmojiSet::NAMED {
        add(&[""], &[name], Source::Emoji(set));
    }
    all.sort_by(|a, b| a.name.cmp(&b.name));
    all.dedup();
    all
}

/// The scripts of PropertyValueAliases.txt: those in use, and Katakana_Or_Hiragana, which is empty.
/// ICU4X also knows ISO 15924 codes that Unicode has not adopted.
fn scripts() -> BTreeSet<Script> {
    let in_use = CodePointMapData::<Script>::new().iter_ranges().map(|range| range.value);
    in_use.chain(PropertyParser::<Script>::new().get_strict("Hrkt")).collect()
}

fn script_names(script: Script) -> Vec<&'static str> {
    let short = PropertyNamesShort::<Script>::new().get(script);
    let private_use_alias = match short {
        Some("Copt") => Some("Qaac"),
        Some("Zinh") => Some("Qaai"),
        _ => None,
    };
    [PropertyNamesLong::<Script>::new().get(script), short, private_use_alias].into_iter().flatten().collect()
}
