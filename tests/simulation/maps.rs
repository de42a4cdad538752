//! Maps of networks and of their results.

use crate::commands::Folder;
use roxmltree::Document;

/// The name and place of each node.
fn nodes(svg: &str) -> Vec<(String, [f64; 2])> {
    let document = Document::parse(svg).unwrap();
    let circles = document.descendants().filter(|node| node.has_tag_name("circle"));
    let named = circles.filter_map(|circle| {
        let place = ["cx", "cy"].map(|key| circle.attribute(key).unwrap().parse().unwrap());
        Some((circle.first_element_child()?.text()?.to_owned(), place))
    });
    named.collect()
}

/// The figure and the width of the stroke that is drawn for a fibre.
fn fibre(svg: &str, name: &str) -> (Option<f64>, f64) {
    let document = Document::parse(svg).unwrap();
    let mut tips = document.descendants().filter(|node| node.has_tag_name("title"));
    let tip = tips.find(|tip| tip.text().unwrap().starts_with(name)).unwrap();
    let width = tip.parent().unwrap().attribute("stroke-width").unwrap().parse().unwrap();
    (tip.text().unwrap().rsplit(' ').next().unwrap().parse().ok(), width)
}

#[test]
fn towns_in_a_cluster_are_moved_apart_and_the_legend_says_so() {
    let node = |id: usize, east: f64, north: f64| {
        format!("node [ id {id} label \"n{id}\" Longitude {east} Latitude {north} ]\n")
    };
    let mut gml = node(0, -74.0, 40.0) + &node(13, 4.0, 50.0);
    for town in 1..=13 {
        gml += &format!("edge [ source {} target {town} ]\n", town - 1);
    }
    gml.extend(
        (1..=12)
            .map(|town| node(town, 4.0 + 0.1 * (town % 4) as f64, 50.0 + 0.1 * (town / 4) as f64)),
    );
    let folder = Folder::with(&[("net.gml", &format!("graph [\n{gml}]\n"))]);
    folder.run("topology net.gml --svg net.svg", 0);
    let svg = folder.read("net.svg");
    let nodes = nodes(&svg);
    assert_eq!(nodes.len(), 14);
    for (position, (name, a)) in nodes.iter().enumerate() {
        for (other, b) in &nodes[..position] {
            assert!((a[0] - b[0]).hypot(a[1] - b[1]) > 30.0, "{name} and {other}");
        }
    }
    let east = |wanted: &str| nodes.iter().find(|(name, _)| name == wanted).unwrap().1[0];
    assert!(east("n0") < east("n4") && east("n4") < east("n7"));
    assert!(svg.contains("not to scale") && svg.contains("link: a fibre each way"));
}

#[test]
fn each_direction_of_a_link_is_drawn_by_its_own_loss_or_load() {
    let folder = Folder::with(&[
        ("net.csv", "source,target\na,b\nb,c\n"),
        ("demands.csv", "source,destination,weight\na,b,4\nc,b,1\n"),
    ]);
    let scenario =
        "--topology net.csv --demands demands.csv --wavelengths 4 --load 5 --bursts 20000";
    for command in ["simulate", "analyze"] {
        for figure in ["loss", "load"] {
            folder.run(&format!("{command} {scenario} --svg m.svg --colour-by {figure}"), 0);
            let svg = folder.read("m.svg");
            let [busy, quiet, idle] = ["a to b", "c to b", "b to a"].map(|name| fibre(&svg, name));
            assert!(
                busy.0 > quiet.0 && quiet.0 > Some(0.0) && idle.0.is_none(),
                "{command} {figure}"
            );
            assert!(busy.1 > quiet.1 && quiet.1 > idle.1, "{command} {figure}");
            assert!(
                svg.contains(&format!("{figure} of each fibre")) && svg.contains(">no traffic<")
            );
            // Erlang B gives 0.31 for 4 Erlangs on 4 wavelengths, and the switch's delays add a little.
            assert!(figure == "load" || (0.29..0.4).contains(&busy.0.unwrap()), "{busy:?}");
        }
        let refusal = folder.run(&format!("{command} {scenario} --svg demands.csv"), 2);
        assert!(refusal.contains("would be overwritten"));
    }
}
