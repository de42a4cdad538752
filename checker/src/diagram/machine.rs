//! State diagrams. Rows between the same two states share an arrow.

use super::svg::{BOLD, Canvas, FAINT, INK, MIDDLE, Point};
use burstcheck_spec::text::picture::{width, wrap};
use burstcheck_spec::text::printable;
use burstcheck_spec::{Machine, Row, StateId};
use layout::backends::svg::SVGWriter;
use layout::core::{base::Orientation, color::Color, geometry, style::StyleAttr};
use layout::std_shapes::shapes::{Arrow, Element, LineEndKind, ShapeKind};
use layout::topo::layout::VisualGraph;
use std::collections::BTreeMap;

const AMENDED: &str = "#bc4c00";
const STATE: &str = "#ddf4ff";
const LINE: f64 = 15.0;
const PADDING: f64 = 5.0;
/// The widest line of a row.
const ROOM: f64 = 300.0;
const KEY: [&str; 2] = [
    "Each box lists rows: what sets one off, [its guard], then what it does. Amended rows are starred and orange.",
    "x ? M receives M from x, and x ! M sends M to x. upper is the upper layer: the sender or receiver that uses the protocol.",
];

/// The rows of each arrow, by its two states.
fn arrows(machine: &Machine) -> BTreeMap<(StateId, StateId), Vec<&Row>> {
    let mut rows: Vec<&Row> = machine.rows().iter().collect();
    rows.sort_by_key(|row| &row.id);
    let mut arrows: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for row in rows {
        arrows.entry((row.from, row.to)).or_default().push(row);
    }
    arrows
}

/// A row's name and trigger, then its guard and actions, each as the lines that it takes.
fn clauses(row: &Row) -> Vec<Vec<String>> {
    let star = if row.amended_by.is_empty() { "" } else { "*" };
    let trigger = format!("{}{star}: {}", printable(&row.id), row.trigger_text);
    let guard = row.guard_text.iter().map(|guard| format!("[{guard}]"));
    let actions = row.action_texts.iter().map(|action| format!("/ {action}"));
    [trigger].into_iter().chain(guard).chain(actions).map(|text| wrap(&text, ROOM, 12)).collect()
}

/// The lines of a row, each with how many steps it is indented.
fn lines(row: &Row) -> Vec<(usize, String)> {
    let indented = |(clause, lines): (usize, Vec<String>)| {
        let indent = move |line: usize| if line > 0 { 2 } else { clause.min(1) };
        lines.into_iter().enumerate().map(move |(line, text)| (indent(line), text))
    };
    clauses(row).into_iter().enumerate().flat_map(indented).collect()
}

/// The machines in Graphviz's language, a cluster each.
pub fn dot(machines: &[&Machine]) -> String {
    let mut text = String::from(
        "digraph protocol {\n  node [shape=box, style=rounded];\n  edge [fontsize=10];\n",
    );
    for machine in machines {
        let role = machine.role();
        text += &format!("  subgraph cluster_{role} {{\n    label=\"{role}\";\n");
        for (number, state) in machine.states().iter().enumerate() {
            text += &format!(
                "    {role}{number} [label=\"{state}\"{}];\n",
                if number == 0 { ", peripheries=2" } else { "" }
            );
        }
        for row in arrows(machine).into_values().flatten() {
            let (from, to) = (row.from, row.to);
            let escape = |(indent, line): (usize, String)| {
                "  ".repeat(indent)
                    + &line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
                    + "\\l"
            };
            let label: String = lines(row).into_iter().map(escape).collect();
            let colour = if !row.amended_by.is_empty() {
                format!(", color=\"{AMENDED}\", fontcolor=\"{AMENDED}\"")
            } else {
                String::new()
            };
            text +=
                &format!("    {role}{} -> {role}{} [label=\"{label}\"{colour}];\n", from.0, to.0);
        }
        text += "  }\n";
    }
    text + "}\n"
}

/// The machines as one picture, one above another.
///
/// ```
/// use burstcheck_checker::diagram;
/// use burstcheck_spec::{ProtocolFile, Role, Selection};
///
/// let protocol = ProtocolFile::builtin("e-jit+")?.compile(&Selection::default())?;
/// let source = protocol.machine(Role::Source);
/// assert!(diagram::svg(&[source]).contains("<svg"));
/// assert!(diagram::dot(&[source]).contains("digraph"));
/// assert!(diagram::table(source).contains("| T1"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn svg(machines: &[&Machine]) -> String {
    let mut canvas = Canvas::default();
    let (mut right, mut top) = (720.0_f64, 4.0);
    for line in KEY {
        top += LINE;
        canvas.text((10.0, top), 0.0, line, FAINT, "");
    }
    for machine in machines {
        let (drawing, size) = draw(machine);
        let title = format!("{} (starts in {})", machine.role(), machine.states()[0]);
        canvas.text((10.0, top + 26.0), 0.0, &title, INK, &format!("{BOLD} font-size=\"15\""));
        canvas.embed(top + 20.0, size, &drawing);
        right = right.max(size.0);
        top += 20.0 + size.1;
    }
    canvas.finish((right, top))
}

/// Each label is a node between two states, so that the layout keeps labels apart. The layout draws
/// the arrows, and what stands in its boxes is drawn here.
fn draw(machine: &Machine) -> (Canvas, Point) {
    let mut graph = VisualGraph::new(Orientation::TopToBottom);
    let look = StyleAttr::new(Color::fast(FAINT), 1, Some(Color::fast("#f6f8fa")), 0, 12);
    let mut add = |(width, height): Point, rounded: usize| {
        let look = StyleAttr { rounded, ..look.clone() };
        let size = geometry::Point::new(width, height);
        graph.add_node(Element::create(
            ShapeKind::Box(String::new()),
            look,
            Orientation::LeftToRight,
            size,
        ))
    };
    let states = machine.states().iter().map(|state| add((24.0 + 1.15 * width(state), 32.0), 14));
    let states: Vec<_> = states.collect();
    let arrows = arrows(machine);
    let labels: Vec<_> = arrows.values().map(|rows| add(size_of(rows), 0)).collect();
    for (&(from, to), &label) in arrows.keys().zip(&labels) {
        let [upper, lower] = [from.min(to), from.max(to)].map(|state| states[usize::from(state.0)]);
        let end = |is_head| if is_head { LineEndKind::Arrow } else { LineEndKind::None };
        let arrow = |start, finish| Arrow {
            start: end(start),
            end: end(finish),
            look: look.clone(),
            ..Arrow::simple("")
        };
        // Every edge is given downward, with its head at whichever end it needs.
        graph.add_edge(arrow(to <= from, to == from), upper, label);
        if from != to {
            graph.add_edge(arrow(false, to > from), label, lower);
        }
    }
    let mut writer = SVGWriter::new();
    graph.do_it(false, false, false, &mut writer);
    let corners = |node| {
        let (from, to) = graph.pos(node).bbox(false);
        [(from.x, from.y), (to.x, to.y)]
    };
    let mut canvas = Canvas::default();
    canvas.include(&shapes_of(&writer.finalize(), machine.role().name()));
    for (name, &node) in machine.states().iter().zip(&states) {
        state(&mut canvas, name, corners(node), "font-size=\"14\"");
    }
    for (rows, &node) in arrows.values().zip(&labels) {
        label(&mut canvas, rows, corners(node));
    }
    let size = graph.iter_nodes().map(corners).fold((0.0_f64, 0.0_f64), |size, [_, corner]| {
        (size.0.max(corner.0 + 30.0), size.1.max(corner.1 + 20.0))
    });
    (canvas, size)
}

fn size_of(rows: &[&Row]) -> Point {
    let lines: Vec<_> = rows.iter().flat_map(|row| lines(row)).collect();
    let widths = lines.iter().map(|(indent, text)| 10.0 * *indent as f64 + 0.95 * width(text));
    let height = LINE * lines.len() as f64 + 2.0 * PADDING * rows.len() as f64;
    (widths.fold(0.0, f64::max) + 2.0 * PADDING, height)
}

fn state(canvas: &mut Canvas, name: &str, [from, to]: [Point; 2], font: &str) {
    canvas.named(("state", name), |canvas| {
        canvas.frame(from, to, STATE, INK, "rx=\"10\"");
        let middle = (from.0.midpoint(to.0), from.1.midpoint(to.1) + 4.0);
        canvas.text(middle, 0.0, name, INK, &format!("{MIDDLE} {font}"));
    });
}

fn label(canvas: &mut Canvas, rows: &[&Row], [(left, mut top), (right, _)]: [Point; 2]) {
    for row in rows {
        let bottom = top + size_of(&[row]).1;
        let (fill, ink) =
            if row.amended_by.is_empty() { ("#f6f8fa", INK) } else { ("#fff1e5", AMENDED) };
        canvas.named(("rows", &row.number.to_string()), |canvas| {
            canvas.frame((left, top), (right, bottom), fill, FAINT, "");
            for (number, (indent, text)) in lines(row).iter().enumerate() {
                let place = (
                    left + PADDING + 10.0 * *indent as f64,
                    top + 1.0 + LINE * (number + 1) as f64,
                );
                match number {
                    0 => canvas.text(place, 0.0, text, ink, BOLD),
                    _ => canvas.text(place, 0.0, text, INK, ""),
                }
            }
        });
        top = bottom;
    }
}

/// A small diagram with no labels: the states in a column, with the arrows that lead on to their
/// right, and those that lead back to their left.
pub(super) fn sketch(machine: &Machine) -> String {
    let widest =
        machine.states().iter().map(|state| 0.9 * width(state) + 10.0).fold(60.0, f64::max);
    let bulge = |span: u8| 14.0 + 9.0 * f64::from(span);
    let left = 0.8 * bulge(machine.states().len() as u8 - 1);
    let right = left + widest;
    let y = |state: StateId| 12.0 + 25.0 * f64::from(state.0);
    let mut canvas = Canvas::default();
    for ((from, to), rows) in arrows(machine) {
        let numbers: Vec<_> = rows.iter().map(|row| row.number.to_string()).collect();
        let reach = bulge(from.0.abs_diff(to.0));
        let (x, out, lean) = match from.cmp(&to) {
            std::cmp::Ordering::Less => (right, right + reach, 6.0),
            std::cmp::Ordering::Equal => (right, right + reach, -3.0),
            std::cmp::Ordering::Greater => (left, left - reach, -4.0),
        };
        canvas.named(("rows", &numbers.join(" ")), |canvas| {
            canvas.arc((x, y(from) + lean), out, (x, y(to) - lean), FAINT);
        });
    }
    for (number, name) in (0..).zip(machine.states()) {
        let y = y(StateId(number));
        state(&mut canvas, name, [(left, y - 10.0), (right, y + 10.0)], "font-size=\"11\"");
    }
    canvas.finish((right + left, 25.0 * machine.states().len() as f64))
}

/// The writer's document without its envelope, its empty texts and its style sheet, whose order
/// varies between runs. A page holds several machines, so ids start with the machine's name.
fn shapes_of(document: &str, machine: &str) -> String {
    let between = |start: &str, end: &str| {
        document.find(start).zip(document.rfind(end)).map_or("", |(from, to)| &document[from..to])
    };
    let shapes = between("<defs>", "<style>").to_owned()
        + between("</style>", "</svg>").trim_start_matches("</style>");
    let pieces = shapes.split("</text>").filter_map(|piece| piece.split("<text").next());
    pieces
        .collect::<String>()
        .replace("id=\"", &format!("id=\"{machine}-"))
        .replace("url(#", &format!("url(#{machine}-"))
        .replace("context-stroke", INK)
}
