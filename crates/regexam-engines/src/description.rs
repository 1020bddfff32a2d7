//! What an engine is, as data. Only this file reads anything from an engine's name.

use crate::shell::{SHELLS, Shell, Tier};

/// Between an engine's name and its tier's, as in `node@interpreter`.
pub(crate) const TIER_MARK: char = '@';

/// What an engine is: the parts of `FAMILY[VERSION][-LABEL…][@TIER]`, as in `node20-linear` or `boa-2`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Description {
    /// Its name without the tier. The tiers of one engine share it.
    pub base: String,
    /// What kind of engine it is.
    pub family: Family,
    /// The tier that it is held to.
    pub tier: Option<&'static Tier>,
    /// If it is V8's linear engine, which runs the regexes that have flag `l`, the option that switches that on.
    pub linear: Option<&'static str>,
}

/// A kind of engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// Our reference.
    Reference,
    /// Boa, through its `RegExp`.
    Boa,
    /// Boa's regex engine, called directly.
    Regress,
    /// The same, on `&str`.
    RegressStr,
    /// QuickJS, embedded.
    QuickJs,
    /// A JavaScript shell or a browser, in which our own driver runs.
    Shell(&'static Shell),
    /// A program that speaks the protocol.
    Stdio,
    /// Any other engine in Rust, a parser or a rewriter.
    Other,
}

impl Description {
    /// Parses an engine's name, such as a stored finding's. For an engine at hand, [`crate::Launcher::description`]
    /// is exact: it knows that `reference=./my-shell` is a shell.
    pub fn of(name: &str) -> Self {
        let (base, tier) = name.split_once(TIER_MARK).unwrap_or((name, ""));
        let words: Vec<&str> = base.split('-').collect();
        let Some(shell) = shell_named(base) else {
            let family = match words[0] {
                "reference" => Family::Reference,
                "boa" => Family::Boa,
                "regress" if words.get(1) == Some(&"str") => Family::RegressStr,
                "regress" => Family::Regress,
                "quickjs" => Family::QuickJs,
                "stdio" => Family::Stdio,
                _ => Family::Other,
            };
            return Self::plain(base, family);
        };
        // A name that is given twice gets a number, as in `node@interpreter-2`.
        let tier = tier.rsplit_once('-').filter(|(_, number)| number.parse::<u32>().is_ok()).map_or(tier, |it| it.0);
        let says_linear = words.windows(2).any(|pair| pair[1] == "linear" && !["no", "non", "not"].contains(&pair[0]));
        Self {
            tier: shell.tiers.iter().find(|known| known.name == tier),
            linear: if says_linear { shell.linear } else { None },
            ..Self::plain(base, Family::Shell(shell))
        }
    }

    pub(crate) fn plain(name: &str, family: Family) -> Self {
        Self { base: name.into(), family, tier: None, linear: None }
    }

    /// The flags that are added to each of its regexes.
    pub const fn added_flags(&self) -> &'static str {
        if self.linear.is_some() { "l" } else { "" }
    }

    /// What its shell must be started with, each in the form of a [`Tier::setting`].
    pub fn settings(&self) -> impl Iterator<Item = &'static str> {
        self.linear.into_iter().chain(self.tier.map(|tier| tier.setting))
    }

    /// The program that a name such as `node26` asks for. `None` if any program of `shell` will do.
    pub(crate) fn program(&self, shell: &Shell) -> Option<&str> {
        let name = if self.linear.is_some() { self.base.trim_end_matches("-linear") } else { &self.base };
        if [shell.name, "spidermonkey"].contains(&name) { None } else { Some(name) }
    }
}

/// The shell that `name` stands for: `node`, and so `node26` or `node-old`.
fn shell_named(name: &str) -> Option<&'static Shell> {
    let name = name.replace("spidermonkey", "js");
    SHELLS
        .iter()
        .find(|shell| name.strip_prefix(shell.name).is_some_and(|label| !label.starts_with(char::is_alphabetic)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_label_linear_on_v8_adds_flag_l() {
        for name in ["node-linear", "node20-linear", "deno-linear", "node-old-linear", "d8-linear-2@compiler"] {
            assert_eq!(Description::of(name).added_flags(), "l", "{name}");
        }
        for name in ["node", "node-non-linear", "node-nonlinear", "node-linearity", "bun-linear", "stdio-linear"] {
            assert_eq!(Description::of(name).added_flags(), "", "{name}");
        }
    }

    #[test]
    fn a_stored_name_gives_its_family_and_its_tier() {
        let families = ["boa-2", "stdio-old", "boat"].map(|name| Description::of(name).family);
        assert_eq!(families, [Family::Boa, Family::Stdio, Family::Other]);
        for name in ["node20@interpreter", "node20@interpreter-2"] {
            let Description { base, tier, .. } = Description::of(name);
            assert_eq!((&*base, tier.unwrap().setting), ("node20", "--regexp-interpret-all"));
        }
    }
}
