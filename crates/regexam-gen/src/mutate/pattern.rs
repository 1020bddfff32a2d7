//! Changes one part of a pattern, or one flag.

use regexam_syntax::ast::Node;
use regexam_syntax::edit::Splice;
use regexam_syntax::{Flag, Outline, Part, Subject, Tag, Text};

use super::{Hints, some_size};
use crate::expand::Expansion;
use crate::grammar::{GrammarCounts, Symbol};
use crate::swarm::Swarm;
use crate::{Choices, typos};

pub(super) struct PatternEditor<'e> {
    pub subject: &'e Subject,
    pub swarm: &'e Swarm,
    pub choices: &'e mut Choices<'static>,
    pub counts: &'e mut GrammarCounts,
    pub hints: Hints,
}

impl<'e> PatternEditor<'e> {
    /// The subject after one edit. `None` if the edit that was drawn does not apply.
    pub fn edit(&mut self) -> Option<Subject> {
        let Subject { pattern, flags, .. } = self.subject;
        let edited = match self.choices.below(100) {
            0..10 => return Some(Subject::new(pattern.clone(), self.toggle_flag())),
            10..32 => self.apply_grammar()?,
            32..42 => self.change_quantifier()?,
            42..48 => self.quantify()?,
            48..66 => self.change_part()?,
            66..74 => self.multiply()?,
            74..78 => self.add_similar_alternative()?,
            78..82 => self.hoist()?,
            82..87 => self.add_to_class()?,
            87..90 => self.add_backreference()?,
            90..93 => self.use_comparison()?,
            93..98 => typos::in_pattern(pattern, self.choices),
            _ => self.hints.mutate_text(pattern),
        };
        (edited != *pattern).then(|| Subject::new(edited, flags.clone()))
    }

    /// The subject with a node of `donor` in place of one of its own, or beside it.
    pub fn graft(&mut self, donor: &Subject) -> Option<Subject> {
        let graft = self.choices.pick_place(&donor.parsed.as_ref().ok()?.ast, 60).node.to_text();
        let node = self.pick_node()?;
        let own = node.to_text();
        let text = match self.choices.below(4) {
            0 => graft,
            1 => joined(&[&own, &graft]),
            2 => joined(&[&graft, &own]),
            _ => grouped(&joined(&[&own, &Text::from("|"), &graft])),
        };
        let flags = if self.choices.percent(25) { &donor.flags } else { &self.subject.flags };
        Some(Subject::new(self.replace(node, &text)?, flags.clone()))
    }

    /// Any node, each as likely as the next.
    fn pick_node(&mut self) -> Option<&'e Node> {
        let nodes: Vec<&Node> = self.subject.parsed.as_ref().ok()?.ast.root.descendants().collect();
        Some(self.choices.pick(&nodes))
    }

    fn replace(&self, node: &Node, text: &[u16]) -> Option<Text> {
        Some(self.subject.parsed.as_ref().ok()?.ast.root.to_text_with(node, text))
    }

    fn outline(&self) -> Outline<'e> {
        Outline::new(&self.subject.pattern, &self.subject.flags)
    }

    fn pick_part(&mut self, is_wanted: impl Fn(&Part) -> bool) -> Option<Part> {
        self.choices.pick_from(self.outline().parts.iter().filter(|part| is_wanted(part))).cloned()
    }

    fn expand(&mut self, symbol: Symbol, fuel: usize, original: &[u16]) -> Text {
        let mut expansion = Expansion::new(self.swarm, self.choices, self.counts, original);
        expansion.symbol(symbol, fuel);
        expansion.finish()
    }

    fn toggle_flag(&mut self) -> Text {
        let toggled = self.choices.pick(&Flag::ALL);
        let is_a_mode = |flag| matches!(flag, Flag::Unicode | Flag::UnicodeSets);
        let is_on = |&flag: &Flag| match self.subject.flags.has(flag.letter()) {
            was_on if flag == toggled => !was_on,
            was_on => was_on && !(is_a_mode(flag) && is_a_mode(toggled)),
        };
        Flag::ALL.into_iter().filter(is_on).map(|flag| u32::from(flag.letter())).collect()
    }

    fn apply_grammar(&mut self) -> Option<Text> {
        let (node, fuel) = (self.pick_node()?, self.choices.below(3));
        let text = self.expand(Symbol::Mutation, fuel, &node.to_text());
        self.replace(node, &text)
    }

    fn quantifier(&mut self, is_lazy: bool) -> Text {
        let (least, more) = (some_size(self.choices), some_size(self.choices));
        let bounds = match self.choices.below(10) {
            0..2 => self.choices.pick(&["*", "+", "?"]).into(),
            2..4 => format!("{{{least}}}"),
            4 => format!("{{{least},}}"),
            5..7 => format!("{{{},{}}}", least % 3, least % 3 + more),
            _ => format!("{{{least},{}}}", least + more),
        };
        Text::from(&*(bounds + if is_lazy { "?" } else { "" }))
    }

    fn change_quantifier(&mut self) -> Option<Text> {
        let part = self.pick_part(|part| part.is(Tag::BOUNDS))?;
        let is_lazy = part.is(Tag::Lazy) != self.choices.percent(15);
        Some(Splice::new(&part.head, self.quantifier(is_lazy)).apply(&self.subject.pattern))
    }

    fn quantify(&mut self) -> Option<Text> {
        let (node, is_lazy) = (self.pick_node()?, self.choices.percent(40));
        let atom = if node.is_character_test() { node.to_text() } else { grouped(&node.to_text()) };
        let text = joined(&[&atom, &self.quantifier(is_lazy)]);
        self.replace(node, &text)
    }

    /// Puts another part of the same kind in the place of one, or spells it otherwise, or removes it. This works on an
    /// invalid pattern too.
    fn change_part(&mut self) -> Option<Text> {
        let (part, outline) = (self.pick_part(|_| true)?, self.outline());
        let splices = match self.choices.below(5) {
            0 => outline.removals(&part),
            1 if part.is_character() => outline.respellings(&part),
            2 if part.is_character() => part.other_characters(),
            _ if part.is_character() => vec![Splice::new(&part.span, self.character())],
            _ => part.siblings(),
        };
        Some(self.choices.pick_from(splices.iter())?.apply(&self.subject.pattern))
    }

    /// A character of the alphabet, or one near it, so that repeated parts differ.
    fn character(&mut self) -> Text {
        let near = self.choices.pick(&self.swarm.alphabet) + self.choices.pick(&[0, 0, 1, 2, 3]);
        self.spelt(near)
    }

    fn spelt(&mut self, c: u32) -> Text {
        let mut expansion = Expansion::new(self.swarm, self.choices, self.counts, &[]);
        expansion.spell(c.min(char::MAX.into()), false);
        expansion.finish()
    }

    /// Writes a node many times, in sequence or as alternatives. In half the cases each copy has its own character.
    fn multiply(&mut self) -> Option<Text> {
        let (node, times) = (self.pick_node()?, 2 + some_size(self.choices));
        let (are_alternatives, do_differ) = (self.choices.percent(25), self.choices.percent(50));
        let (original, mut text) = (node.to_text(), Text::new());
        for copy in 0..times.min(super::LONGEST_PATTERN / (original.len() + 1)) {
            if are_alternatives && copy > 0 {
                text.push_str("|");
            }
            text.push_units(&if do_differ { self.with_another_character(&original) } else { original.clone() });
        }
        self.replace(node, &if are_alternatives { grouped(&text) } else { text })
    }

    fn with_another_character(&mut self, text: &Text) -> Text {
        let outline = Outline::new(text, &self.subject.flags);
        match self.choices.pick_from(outline.parts.iter().filter(|part| part.is_character())) {
            Some(part) => Splice::new(&part.span, self.character()).apply(text),
            None => joined(&[text, &self.character()]),
        }
    }

    /// Optimizers factor out what alternatives share.
    fn add_similar_alternative(&mut self) -> Option<Text> {
        let node = self.pick_node()?;
        let original = node.to_text();
        let text = joined(&[&original, &Text::from("|"), &self.with_another_character(&original)]);
        self.replace(node, &grouped(&text))
    }

    /// Puts a node in the place of one that holds it, which is how patterns get smaller again.
    fn hoist(&mut self) -> Option<Text> {
        let outer = self.choices.pick_place(&self.subject.parsed.as_ref().ok()?.ast, 40).node;
        let inner: Vec<&Node> = outer.descendants().skip(1).collect();
        let inner = self.choices.pick_from(inner.into_iter())?;
        self.replace(outer, &inner.to_text())
    }

    fn add_to_class(&mut self) -> Option<Text> {
        let class = self.pick_part(|part| part.is(Tag::CLASSES))?;
        let at = self.choices.pick(&[class.head.end, class.span.end.saturating_sub(1).max(class.head.end)]);
        let mut items = Text::new();
        for _ in 0..self.choices.pick(&[1, 1, 1, 2, 4, 8]) {
            items.push_units(&self.expand(Symbol::Item, 1, &[]));
        }
        Some(self.subject.pattern.spliced(at..at, &items))
    }

    /// The grammar refers only to the groups that it has written itself.
    fn add_backreference(&mut self) -> Option<Text> {
        let groups = Some(self.subject.parsed.as_ref().ok()?.ast.group_count).filter(|&groups| groups > 0)?;
        let reference = Text::from(&*format!("\\{}", 1 + self.choices.below(groups as usize)));
        let node = self.pick_node()?;
        let own = node.to_text();
        let text = if self.choices.percent(70) { joined(&[&own, &reference]) } else { joined(&[&reference, &own]) };
        self.replace(node, &text)
    }

    /// Changes a character or a count into what the engine has compared it with.
    fn use_comparison(&mut self) -> Option<Text> {
        let outline = self.outline();
        let parts = || outline.parts.iter().filter(|part| part.is_character() || part.is(Tag::BOUNDS));
        let [old, new] = self.hints.substitution(|value| parts().any(|part| part.value == value), self.choices)?;
        let part = self.choices.pick_from(parts().filter(|part| part.value == old))?;
        let text = if part.is_character() {
            self.spelt(new)
        } else {
            let quantifier = String::from_utf16_lossy(outline.text(&part.head));
            Text::from(&*quantifier.replace(&old.to_string(), &new.to_string()))
        };
        Some(Splice::new(&part.head, text).apply(&self.subject.pattern))
    }
}

fn joined(texts: &[&[u16]]) -> Text {
    texts.concat().into()
}

fn grouped(text: &[u16]) -> Text {
    joined(&[&Text::from("(?:"), text, &Text::from(")")])
}
