//! The manual's proved formulas. A row of a table ends with a command and the formula that it prints.

use crate::sandbox::{Sandbox, in_repository};

const PAGES: [&str; 2] = ["docs/e-jit+.md", "docs/jumpstart.md"];

#[test]
fn each_is_what_prove_prints() {
    let pages = PAGES.map(|page| std::fs::read_to_string(in_repository(page)).unwrap());
    let rows = pages.iter().flat_map(|page| page.lines());
    let rows = rows.filter(|row| row.contains("| `burstcheck prove "));
    let rows: Vec<_> = rows.collect();
    assert!(rows.len() >= 10);
    for row in rows {
        let quoted: Vec<_> = row.split('`').skip(1).step_by(2).collect();
        let [.., command, formula] = quoted[..] else { panic!("{row}") };
        let output = Sandbox::new().shell(command).output().unwrap();
        let text = String::from_utf8(output.stdout).unwrap();
        assert!(text.contains(&format!("safe exactly when {formula}\n  ")), "{row}\n{text}");
        assert!(!text.contains("provided that") && !text.contains("   or "), "{row}\n{text}");
    }
}
