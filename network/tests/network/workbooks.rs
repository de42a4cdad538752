//! Workbooks: the choice of a sheet, and the limits on what one unpacks to.

use crate::traffic::{network, shares};
use crate::{INPUTS, outline, parse};
use std::io::{Cursor, Write};
use zip::write::SimpleFileOptions;

pub(crate) fn archive(parts: &[(String, Vec<u8>)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        zip.start_file(name, SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        zip.write_all(content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// A workbook whose sheets have these names and this XML for their rows.
fn of_xml(sheets: &[(&str, String)], strings: &str) -> Vec<u8> {
    let kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let relation = |id: usize, kind: &str, target: &str| {
        format!(r#"<Relationship Id="r{id}" Type="{kinds}/{kind}" Target="{target}"/>"#)
    };
    let mut parts = Vec::new();
    let mut add = |name: &str, content: String| parts.push((name.to_owned(), content.into_bytes()));
    let mut listed = String::new();
    let mut related = String::new();
    for (id, (name, rows)) in sheets.iter().enumerate() {
        listed += &format!(r#"<sheet name="{name}" sheetId="{id}" r:id="r{id}"/>"#);
        related += &relation(id, "worksheet", &format!("worksheets/{id}.xml"));
        add(
            &format!("xl/worksheets/{id}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        );
    }
    let root = relation(0, "officeDocument", "xl/workbook.xml");
    add("_rels/.rels", format!("<Relationships>{root}</Relationships>"));
    add(
        "xl/workbook.xml",
        format!(r#"<workbook xmlns:r="{kinds}"><sheets>{listed}</sheets></workbook>"#),
    );
    add("xl/_rels/workbook.xml.rels", format!("<Relationships>{related}</Relationships>"));
    add("xl/sharedStrings.xml", format!("<sst>{strings}</sst>"));
    archive(&parts)
}

/// A workbook whose sheets are given as CSV.
fn book(sheets: &[(&str, &str)]) -> Vec<u8> {
    let cell = |text: &str| match text.chars().next() {
        None => "<c/>".to_owned(),
        Some('=') => format!("<c><f>{}</f></c>", &text[1..]),
        Some('#') => format!(r#"<c t="e"><v>{text}</v></c>"#),
        _ if text.parse::<f64>().is_ok() => format!("<c><v>{text}</v></c>"),
        _ => format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#),
    };
    let row = |line: &str| format!("<row>{}</row>", line.split(',').map(cell).collect::<String>());
    let sheets: Vec<_> =
        sheets.iter().map(|(name, csv)| (*name, csv.lines().map(row).collect())).collect();
    of_xml(&sheets, "")
}

#[test]
fn the_sheet_of_links_is_found() {
    let links = "from,to,km\n1,2,1.234\n2,3,";
    let nodes = "Node_ID,Latitude,Longitude,Location Name\n1,5,5,A\n2,0,0,B\n3,0,1,C\n4,1,1,D";
    for (sheets, expected, note) in [
        (&[("Sheet1", links), ("Sheet2", "")][..], "3: 1-2 1.23, 2-3", ""),
        (&[("About", "Our network"), ("Data", links)], "3: 1-2 1.23, 2-3", "not used: `About`"),
        (&[("Traffic", "1,3,9"), ("Data", links)], "3: 1-2 1.23, 2-3", "not used: `Traffic`"),
        (&[("Nodes_X", nodes), ("Edges_X", links)], "4: A-B 1.23, B-C 111.19", "great-circle"),
        (&[("Nodes", "id\n1\n2"), ("Links", links)], "3: 1-2 1.23, 2-3", "has no node `3`"),
        (&[("M", "\n,,a,b\n,a,0,5\n,b,5,0")], "2: a-b 5", ""),
    ] {
        let read = parse(book(sheets)).unwrap_or_else(|error| panic!("{sheets:?}\n{error}"));
        assert_eq!(outline(&read), expected);
        assert!(read.notes().join("\n").contains(note), "{:?}", read.notes());
        assert!(!read.notes().join("\n").contains("--decimal"));
    }
}

#[test]
fn a_fault_names_its_sheet_and_row() {
    let links = "from,to,km\na,b,1";
    for (sheets, message) in [
        (&[("A", links), ("B", links)][..], "the sheets `A`, `B` could each hold the links"),
        (&[("A", "from,to,km\na,b,far"), ("B", links)], "could each hold"),
        (
            &[("A", "from,to,km\n\n#REF!,b,1")],
            "line 3: in the sheet `A`, `#REF!` is a spreadsheet's error",
        ),
        (
            &[("A", "from,to,km\na,b,=1+1")],
            "line 2: in the sheet `A`, a formula has no saved value",
        ),
        (&[("Nodes", "id,lat,lon\n1,5.5,6.5")], "a table of nodes"),
    ] {
        let error = parse(book(sheets)).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn gnpys_sites_between_roadms_are_part_of_a_link() {
    for name in ["gnpy.xlsx", "gnpy.xls"] {
        let bytes = std::fs::read(format!("{INPUTS}/{name}")).unwrap();
        let read = network("topology = 'FILE'\ndemands = 'FILE'", bytes).unwrap();
        assert_eq!(outline(read.topology()), "3: Aach-Bühl 90.13, Bühl-Calw 50, Calw-Aach 80");
        assert_eq!(shares(&read), "2>0 0.25, 0>1 0.75");
    }
}

#[test]
fn a_recording_may_be_a_workbook() {
    let file = book(&[("Sheet1", "time_s,from,to,length_us\n86400.000000001,1,0,2.125")]);
    let read = network("topology = 'line:2'\nrecorded = 'FILE'\ndecimal = 'comma'", file).unwrap();
    let burst = read.recorded().unwrap()[0];
    assert_eq!([burst.at.0, burst.length.0], [86_400_000_000_001_000, 2_125_000]);
}

#[test]
fn a_small_workbook_cannot_unpack_past_the_limits() {
    let long = format!("<si><t>{}</t></si>", "x".repeat(1 << 20));
    let far = |row| format!(r#"<row><c r="XFD{row}"><v>1</v></c></row>"#);
    for (rows, strings, limit) in [
        (" ".repeat(65 << 20), "", "64 MiB when unpacked"),
        (r#"<row><c t="s"><v>0</v></c></row>"#.repeat(70), &long, "64 MiB when unpacked"),
        ((1..700).map(far).collect(), "", "10000000 values"),
        ("<a>".repeat(100), "", "64 levels"),
    ] {
        let bytes = of_xml(&[("A", rows)], strings);
        let error = parse(&bytes).unwrap_err().to_string();
        assert!(bytes.len() < 1 << 20 && error.contains(limit), "{error}");
    }
    // A number in the last row and column of an .xls sheet.
    let mut xls = std::fs::read(format!("{INPUTS}/gnpy.xls")).unwrap();
    let number = xls.windows(4).position(|record| record == b"\x7e\x02\x0a\0").unwrap();
    xls[number + 4..number + 8].copy_from_slice(&[0xff, 0xff, 0xff, 0]);
    assert!(parse(xls).unwrap_err().to_string().contains("over the limit"));
}

#[test]
fn other_archives_are_named() {
    for (part, name) in
        [("content.xml", ".ods"), ("xl/workbook.bin", ".xlsb"), ("a.gml", "zip archive")]
    {
        let error = parse(archive(&[(part.into(), Vec::new())])).unwrap_err().to_string();
        assert!(error.contains(name), "{error}");
    }
}
