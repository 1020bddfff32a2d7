//! A drawing as SVG and as DOT.

use std::fmt::Write;

use minijinja::{Value, context};
use serde::Serialize;

use super::Explanation;
use super::drawing::{Drawing, Role};
use crate::html::render;

/// In pixels, for a 13-pixel monospace font.
const CHAR_WIDTH: usize = 8;
const LINE_HEIGHT: usize = 17;
const PADDING: usize = 8;
const GAP: usize = 14;
const DROP: usize = 26;

#[derive(Serialize)]
struct PlacedBox<'d> {
    x: usize,
    y: usize,
    width: usize,
    height: usize,
    /// The middle of its parent's bottom edge.
    parent: Option<[usize; 2]>,
    lines: &'d [String],
    remark: Option<&'d str>,
    role: Role,
}

fn text_width(text: &str) -> usize {
    text.chars().map(|c| if c >= '\u{2E80}' { 2 * CHAR_WIDTH } else { CHAR_WIDTH }).sum()
}

impl Drawing {
    fn own_width(&self) -> usize {
        self.lines.iter().chain(&self.remark).map(|line| text_width(line)).max().unwrap_or(0) + 2 * PADDING
    }

    fn children_width(&self) -> usize {
        self.children.iter().map(|child| child.width() + GAP).sum::<usize>().saturating_sub(GAP)
    }

    fn width(&self) -> usize {
        self.own_width().max(self.children_width())
    }

    /// Centres it over its children, in a column that starts at `left`.
    fn place<'d>(&'d self, left: usize, y: usize, parent: Option<[usize; 2]>, boxes: &mut Vec<PlacedBox<'d>>) {
        let (middle, width) = (left + self.width() / 2, self.own_width());
        let height = (self.lines.len() + usize::from(self.remark.is_some())) * LINE_HEIGHT + PADDING;
        boxes.push(PlacedBox {
            x: middle - width / 2,
            y,
            width,
            height,
            parent,
            lines: &self.lines,
            remark: self.remark.as_deref(),
            role: self.role,
        });
        let mut left = middle - self.children_width() / 2;
        for child in &self.children {
            child.place(left, y + height + DROP, Some([middle, y + height]), boxes);
            left += child.width() + GAP;
        }
    }

    /// Writes it as node number `*next`, and its children as the numbers after.
    fn write_dot(&self, out: &mut String, next: &mut usize) {
        let (own, colour) = (*next, self.role.colour());
        *next += 1;
        let label: Vec<String> = self.lines.iter().chain(&self.remark).map(|line| dot_escaped(line)).collect();
        _ = writeln!(out, "  n{own} [label=\"{}\", color=\"{colour}\", fontcolor=\"{colour}\"];", label.join("\\n"));
        for child in &self.children {
            let weight = if matches!(child.role, Role::Winning | Role::Engine) { 2.5 } else { 1.0 };
            _ = writeln!(out, "  n{own} -> n{next} [color=\"{}\", penwidth={weight}];", child.role.colour());
            child.write_dot(out, next);
        }
    }
}

impl Role {
    const fn colour(self) -> &'static str {
        match self {
            Self::Winning => "#15733a",
            Self::Engine => "#b42318",
            Self::Other => "#3b4250",
            Self::Folded => "#7a8290",
        }
    }
}

/// Graphviz reads HTML entities even in plain labels.
fn dot_escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

impl Explanation {
    fn caption(&self) -> String {
        format!("{}, from position {}", self.heading, self.start)
    }

    /// For Graphviz.
    pub fn to_dot(&self) -> String {
        let mut out = format!(
            "digraph tree {{\n  graph [label=\"{}\", labelloc=t, ordering=out, fontname=monospace];\n  \
             node [shape=box, style=rounded, fontname=monospace];\n",
            dot_escaped(&self.caption())
        );
        self.drawing.write_dot(&mut out, &mut 0);
        out + "}\n"
    }

    /// As an SVG picture.
    pub fn to_svg(&self) -> String {
        let (drawing, caption) = (&self.drawing, self.caption());
        let width = drawing.width().max(text_width(&caption)) + 2 * GAP;
        let mut boxes = Vec::new();
        drawing.place((width - drawing.width()) / 2, LINE_HEIGHT + DROP, None, &mut boxes);
        let height = boxes.iter().map(|placed| placed.y + placed.height).max().unwrap_or(0) + GAP;
        let colours = context! { winning => Role::Winning.colour(), engine => Role::Engine.colour(), other => Role::Other.colour(), folded => Role::Folded.colour() };
        let picture = context! { width, height, caption, colours, line_height => LINE_HEIGHT, boxes => Value::from_serialize(&boxes) };
        render("tree.xml", include_str!("../../templates/tree.svg"), picture) + "\n"
    }
}
