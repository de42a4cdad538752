//! State diagrams. Rows between the same two states share an arrow; amended rows have their own.

use super::svg::{Canvas, INK};
use burstcheck_spec::text::printable;
use burstcheck_spec::{Machine, Row, StateId};
use layout::backends::svg::SVGWriter;
use layout::core::{base::Orientation, color::Color, geometry::Point, style::StyleAttr};
use layout::std_shapes::shapes::{Arrow, Element, LineEndKind, ShapeKind};
use layout::topo::layout::VisualGraph;
use std::collections::BTreeMap;

const AMENDED: &str = "#bc4c00";

/// The label of each arrow, by its two states and whether its rows are amended.
fn arrows(machine: &Machine) -> BTreeMap<(StateId, StateId, bool), Vec<String>> {
    let mut rows: Vec<&Row> = machine.rows().iter().collect();
    rows.sort_by_key(|row| &row.id);
    let mut arrows: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for row in rows {
        let amended = !row.amended_by.is_empty();
        let trigger = row.trigger_text.split('(').next().unwrap_or_default();
        let lines = arrows.entry((row.from, row.to, amended)).or_default();
        lines.push(format!("{}{}: {trigger}", printable(&row.id), if amended { "*" } else { "" }));
        lines.extend(
            row.guard_text
                .iter()
                .flat_map(|guard| guard.split(" and "))
                .map(|test| format!("[{test}]")),
        );
    }
    arrows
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
        for ((from, to, amended), lines) in arrows(machine) {
            let escape = |line: &String| {
                line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;") + "\\l"
            };
            let label: String = lines.iter().map(escape).collect();
            let colour = if amended {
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
    let (mut canvas, mut width, mut top) = (Canvas::default(), 480.0_f64, 0.0);
    for machine in machines {
        let (drawing, size) = draw(machine);
        let title = format!(
            "{} (starts in {}; amended rows are starred and orange)",
            machine.role(),
            machine.states()[0]
        );
        canvas.text((10.0, top + 22.0), 0.0, &title, INK, "font-weight=\"bold\" font-size=\"14\"");
        canvas.embed(top + 20.0, size, &drawing);
        (width, top) = (width.max(size.0), top + 20.0 + size.1);
    }
    canvas.finish((width, top))
}

/// Each label is a node between two states, so that the layout keeps labels apart.
fn draw(machine: &Machine) -> (String, (f64, f64)) {
    let mut graph = VisualGraph::new(Orientation::TopToBottom);
    let add = |graph: &mut VisualGraph, lines: &[String], look: StyleAttr| {
        let longest = lines.iter().map(|line| line.chars().count()).max().unwrap_or(0);
        let size = Point::new(
            16.0 + 0.68 * (look.font_size * longest) as f64,
            16.0 + (look.font_size * lines.len()) as f64,
        );
        graph.add_node(Element::create(
            ShapeKind::Box(lines.join("\n")),
            look,
            Orientation::LeftToRight,
            size,
        ))
    };
    let state_look = StyleAttr::new(Color::fast(INK), 2, Some(Color::fast("#ddf4ff")), 14, 14);
    let states: Vec<_> = machine
        .states()
        .iter()
        .map(|state| add(&mut graph, std::slice::from_ref(state), state_look.clone()))
        .collect();
    let mut edges = Vec::new();
    for ((from, to, amended), lines) in arrows(machine) {
        let (line, fill) = if amended { (AMENDED, "#fff1e5") } else { ("#6e7781", "#f6f8fa") };
        let look = StyleAttr::new(Color::fast(line), 1, Some(Color::fast(fill)), 0, 12);
        let label = add(&mut graph, &lines, look.clone());
        let [upper, lower] = [from.min(to), from.max(to)].map(|state| states[usize::from(state.0)]);
        let arrow = |start, end| Arrow { start, end, look: look.clone(), ..Arrow::simple("") };
        let (head, none) = (LineEndKind::Arrow, LineEndKind::None);
        // Every edge is given downward, with its head at whichever end it needs.
        edges.push((
            arrow(if to <= from { head } else { none }, if to == from { head } else { none }),
            upper,
            label,
        ));
        edges.extend(
            (from != to).then(|| (arrow(none, if to > from { head } else { none }), label, lower)),
        );
    }
    for (arrow, upper, lower) in edges {
        graph.add_edge(arrow, upper, lower);
    }
    let mut writer = SVGWriter::new();
    graph.do_it(false, false, false, &mut writer);
    let corners = graph.iter_nodes().map(|node| graph.pos(node).bbox(false).1);
    let size = corners.fold((0.0_f64, 0.0_f64), |size, corner| {
        (size.0.max(corner.x + 30.0), size.1.max(corner.y + 20.0))
    });
    (shapes_of(&writer.finalize()), size)
}

/// The writer's document without its envelope and its style sheet, whose order varies between runs.
fn shapes_of(document: &str) -> String {
    let between = |start: &str, end: &str| {
        document.find(start).zip(document.rfind(end)).map_or("", |(from, to)| &document[from..to])
    };
    let shapes = between("<defs>", "<style>").to_owned()
        + between("</style>", "</svg>").trim_start_matches("</style>");
    shapes
        .replace("class=\"a14\"", "font-size=\"14\"")
        .replace(" class=\"a12\"", "")
        .replace("context-stroke", INK)
}
