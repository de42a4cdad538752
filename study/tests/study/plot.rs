//! Charts are well formed, and put things where they belong.

use burstcheck_study::plot::{Axis, Chart, Sample, Series};

/// The tip, the place and the fill of each mark.
fn marks(chart: &Chart) -> Vec<(String, [f64; 2], String)> {
    let svg = chart.to_svg();
    let document = roxmltree::Document::parse(&svg).unwrap();
    let tips = document.descendants().filter(|node| node.has_tag_name("title"));
    tips.map(|tip| {
        let mark = tip.parent().unwrap();
        let (x, y) =
            mark.attribute("d").unwrap()[1..].split('m').next().unwrap().split_once(' ').unwrap();
        let place = [x, y].map(|number| number.parse().unwrap());
        (tip.text().unwrap().to_owned(), place, mark.attribute("fill").unwrap().to_owned())
    })
    .collect()
}

fn log_chart() -> Chart {
    Chart::new("", Axis::linear("x"), Axis::log("y"))
}

#[test]
fn decades_are_equally_far_apart() {
    let marks =
        marks(&log_chart().with(Series::simulated("a", [(3.0, 0.1), (1.0, 1e-5), (2.0, 1e-3)])));
    let [a, b, c] = [0, 1, 2].map(|index| marks[index].1);
    assert!(a[0] < b[0] && a[1] > b[1]);
    assert!((0..2).all(|axis| (a[axis] + c[axis] - 2.0 * b[axis]).abs() < 0.3));
}

#[test]
fn a_zero_is_a_hollow_bound_that_no_line_joins() {
    let samples = [Sample::new(1.0, 0.0).interval(0.0, 1e-4), Sample::new(2.0, 1e-4)];
    let chart = log_chart().with(Series::simulated("", samples));
    let [seen, unseen] = &marks(&chart)[..] else { panic!("two marks") };
    assert_eq!((seen.1[1], unseen.2.as_str()), (unseen.1[1], "#fff"));
    assert!(chart.to_svg().contains("upper bound") && !chart.to_svg().contains("dasharray"));
}

#[test]
fn equal_series_do_not_hide_each_other() {
    let series = |name| Series::simulated(name, [(1.0, 0.1)]);
    let [a, b] = &marks(&log_chart().with(series("a")).with(series("b")))[..] else {
        panic!("two marks")
    };
    assert!(b.1[0] - a.1[0] > 3.0 && a.1[1] == b.1[1]);
}

#[test]
fn text_stays_text() {
    let text = "<b>&\"\u{1b}";
    let chart = Chart::new(text, Axis::categories(text, [text]), Axis::linear(text))
        .subtitle(text)
        .with(Series::simulated(text, [(0.0, 1.0)]));
    let svg = chart.to_svg();
    let document = roxmltree::Document::parse(&svg).unwrap();
    let is_shown = |node: &roxmltree::Node| node.is_text() && node.text() == Some("<b>&\"\\u{1b}");
    assert_eq!(document.descendants().filter(is_shown).count(), 6);
}

#[test]
fn any_numbers_make_a_well_formed_picture() {
    let numbers = [0.0, -1.0, 1.0, 5e-324, f64::MAX, f64::MIN, f64::INFINITY, f64::NAN];
    for axis in [Axis::linear("x"), Axis::log("x")] {
        for (a, b) in numbers.into_iter().flat_map(|a| numbers.map(|b| (a, b))) {
            let samples = [Sample::new(a, b).interval(a, b), Sample::new(b, a)];
            let chart = Chart::new("", axis.clone(), axis.clone());
            let svg =
                chart.with(Series::line("", samples)).with(Series::analysis("", samples)).to_svg();
            let document = roxmltree::Document::parse(&svg).unwrap();
            let mut places = document.descendants().flat_map(|node| node.attribute("d"));
            assert!(places.all(|d| !d.contains("NaN") && !d.contains("inf")), "{a} {b}");
        }
    }
}

#[test]
fn a_note_names_the_series_that_coincide() {
    let series = |name, last| Series::simulated(name, [(1.0, 1e-4), (2.0, last)]);
    let apart = log_chart().with(series("a", 0.1)).with(series("b", 0.05));
    assert!(!apart.to_svg().contains("coincide"));
    let equal = apart.clone().with(series("c", 0.1)).with(series("d", 0.1));
    assert!(equal.to_svg().contains(">a, c and d coincide: their values are equal.<"));
    let close = apart.with(series("c", 0.0501));
    assert!(close.to_svg().contains(">b and c coincide: they differ by too little to see.<"));
}
