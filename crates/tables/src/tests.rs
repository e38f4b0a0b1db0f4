//! One price list, saved in many ways; and cells with all that they may mean.

use std::io::{Cursor, Write};

use fastrand::Rng;
use itertools::Itertools;

use crate::{Kind, Mark, Order, Request, Table, Wanted, read};

fn request(headings: &[&str]) -> Request {
    let columns = headings.iter().map(|&heading| Wanted { heading: heading.to_owned(), kind: None });
    Request { columns: columns.collect(), ..Request::default() }
}

fn rows(table: &Table) -> Vec<String> {
    (0..table.rows.len()).map(|row| table.columns.iter().map(|column| column.cells.get(row)).join("|")).collect()
}

/// The kind of the column `a` with its cells, or the error; and then the warnings.
fn outcome(bytes: impl Into<Vec<u8>>, request: &Request) -> String {
    match read("t", bytes.into(), request) {
        Ok(table) => format!(
            "{:?} {}{}",
            table.columns[0].kind,
            rows(&table).join(" "),
            table.warnings.iter().map(|it| format!(" ! {it}")).join("")
        ),
        Err(fault) => fault.to_string(),
    }
}

const HEADINGS: [&str; 4] = ["Name", "Unit price", "Due", "Stocked"];
const CLEAN: [&str; 4] = [
    "Müller's rim|19.99|2025-01-31|true",
    "disc; 5\", \"large\"|1200.5|2025-03-04|false",
    "007||2024-12-01|",
    "café\ncrème|-4|2025-02-13|true",
];

/// A locale and the habits of one program.
fn saved(rng: &mut Rng) -> Vec<u8> {
    let (separator, has_comma) =
        [(",", false), (";", true), ("\t", false), ("\t", true), (",", true), ("|", false)][rng.usize(..6)];
    let (date_style, is_grouped, quotes_all, pad) =
        (rng.u8(..5), rng.bool(), rng.bool(), [" ", "", ""][rng.usize(..3)]);
    let truths = [["TRUE", "FALSE"], ["true", "false"], ["WAHR", "FALSCH"]][rng.usize(..3)];
    let shown = |column: usize, cell: &str| match (column, &cell.split('-').collect_vec()[..]) {
        (1, _) => {
            let cell = if is_grouped { cell.replace("1200.5", "1_200.50") } else { cell.to_owned() };
            if has_comma { cell.replace('.', ",").replace('_', ".") } else { cell.replace('_', ",") }
        }
        (2, [year, month, day]) => match date_style {
            0 => format!("{day}.{month}.{year}"),
            1 => format!("{}/{}/{year}", month.trim_start_matches('0'), day.trim_start_matches('0')),
            2 => format!("{day}/{month}/{year}"),
            3 => format!("{year}/{month}/{day}"),
            _ => cell.to_owned(),
        },
        (3, _) => cell.replace("true", truths[0]).replace("false", truths[1]),
        _ => cell.to_owned(),
    };
    let mut order = [0, 1, 2, 3, 4];
    rng.shuffle(&mut order);
    let line = |cells: [String; 5]| {
        let quoted = |cell: &String| match quotes_all || cell.contains([separator.chars().next().unwrap(), '"', '\n']) {
            true => format!("{pad}\"{}\"", cell.replace('"', "\"\"")),
            false => format!("{pad}{cell}{pad}"),
        };
        order.iter().map(|&column| quoted(&cells[column])).join(separator)
    };
    let mut lines = match rng.u8(..4) {
        0 => vec![format!("sep={separator}")],
        1 => vec!["Price list, spring; draft".to_owned(), String::new()],
        2 => vec![line(["Name", "", "", "", ""].map(str::to_owned)), separator.repeat(4)],
        _ => Vec::new(),
    };
    let heading = |it: &&str| if is_grouped { it.to_uppercase().replace(' ', "\n") } else { (*it).to_owned() };
    lines.push(line(std::array::from_fn(|column| HEADINGS.get(column).map_or("Other".to_owned(), heading))));
    for row in CLEAN {
        lines.extend([String::new(), separator.repeat(4)].into_iter().filter(|_| rng.u8(..4) == 0));
        lines.push(line(std::array::from_fn(|column| shown(column, row.split('|').nth(column).unwrap_or("x")))));
    }
    let text = lines.join(["\n", "\r\n", "\r"][rng.usize(..3)]) + ["", "\r\n", "\n\n"][rng.usize(..3)];
    match rng.u8(..6) {
        0 => format!("\u{feff}{text}").into_bytes(),
        1 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        2 => encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
        3 => encoding_rs::MACINTOSH.encode(&text).0.into_owned(),
        4 => text
            .chars()
            .map(|it| {
                [0x81, 0x82, 0x8a]
                    .get("üéè".chars().position(|own| own == it).unwrap_or(3))
                    .copied()
                    .unwrap_or(it as u8)
            })
            .collect(),
        _ => text.into_bytes(),
    }
}

#[test]
fn every_way_to_save_a_list_gives_the_clean_one() {
    for seed in 0..3000 {
        let bytes = saved(&mut Rng::with_seed(seed));
        let text = String::from_utf8_lossy(&bytes).into_owned();
        let table = read("t", bytes, &request(&HEADINGS)).unwrap_or_else(|fault| panic!("{fault}\n{text}"));
        assert_eq!(rows(&table), CLEAN, "seed {seed}\n{text}");
        assert!(table.warnings.iter().all(|it| it.message().contains("not Unicode")), "{:?}", table.warnings);
    }
}

#[test]
fn a_column_has_the_type_of_all_its_cells() {
    for (text, expected) in [
        ("a\n007\n12", "String 007 12"),
        ("a\n+4912345678\n+4987654321", "String +4912345678 +4987654321"),
        ("a\n555 123 456", "String 555 123 456"),
        ("a\n1E5\n2E7", "String 1E5 2E7"),
        ("a\n1.2.10\n1.3.11", "String 1.2.10 1.3.11"),
        ("a\n192.168.100.200", "String 192.168.100.200"),
        ("a,b\n\"=\"\"12\"\"\",\n'=1+1,", "String 12 =1+1"),
        ("a\n19,99\n5", "Number(None) 19.99 5"),
        ("a,b\n1.250,x", "Number(None) 1.25"),
        ("a;b\n1,250;x", "Number(None) 1.25"),
        ("a;b\n1.250;0,5", "Number(None) 1250"),
        ("a;b\n1'250.50;x\n−0.0;y\n1e-05;z\n.5;z", "Number(None) 1250.5 0 0.00001 0.5"),
        ("a;b\n1\u{a0}234,5;x", "Number(None) 1234.5"),
        ("a\n123456789012345678901234567890", "Number(None) 123456789012345678901234567890"),
        ("a\n31-Jan-2025\n\"Feb 3, 2025\"\n01/01/2024", "Date(None) 2025-01-31 2025-02-03 2024-01-01"),
        ("a\n1/31/2025 2:05 PM\n2/1/2025", "DateTime(None) 2025-01-31T14:05:00 2025-02-01T00:00:00"),
        ("a;b\n19,99-;x\n–5;y\n１２;z", "Number(None) -19.99 -5 12"),
        ("a\n2-\n3-", "String 2- 3-"),
        ("a\nFriday, January 31st, 2025\n2025年2月1日\n22nd Feb 2025", "Date(None) 2025-01-31 2025-02-01 2025-02-22"),
        ("a\n3. März 2025\n4 févr. 2025\n5 de enero de 2025", "Date(None) 2025-03-03 2025-02-04 2025-01-05"),
        ("a\n3 jui 2025", "String 3 jui 2025"),
        ("a\n1/31/2025 2:05 p.m.", "DateTime(None) 2025-01-31T14:05:00"),
        ("a\nPRAWDA\nFAŁSZ", "Boolean true false"),
        ("a,b\nTotal Recall,1990\nTotal,oil", "String Total Recall Total"),
        ("a\tb\n\"Big\" wheel\t1", "String \"Big\" wheel"),
        ("a,b\n,1\nx", "String  x"),
    ] {
        assert_eq!(outcome(text, &request(&["a"])), expected);
    }
}

#[test]
fn a_doubt_is_an_error_or_a_warning_that_names_the_cell() {
    for (text, parts) in [
        (&b"b,a\n\nx,03/04/2025"[..], &["cell B3", "2025-04-03 or 2025-03-04", "t:3", "date(\"DMY\")"][..]),
        (b"a\n13/04/2025\n04/13/2025", &["month first", "t:3"]),
        (b"a,b\n\"1,250\",x", &["1250 or 1.25", "t:2"]),
        (b"a;b\n1.250;x", &["ambiguous"]),
        (b"a;b\n1.5;x\n2,5;y", &["decimal comma", "t:3"]),
        (b"a,b\n\"two\nlines\",1\nx,19,99", &["row 3 has 3 cells"]),
        (b"a,b,c\nx,1,\ny,19,99,", &["row 3 has 4 cells"]),
        (b"a,b\n\"x,1\ny,2\n", &["quote", "t:2"]),
        (b"a,b\n\"x,1\ny,2\n\"z\",3", &["quote", "t:2"]),
        (b"a,A ,a\n1,2,3", &["two columns"]),
        (b"title\nb,c\n1,2", &["no column has the heading `a`"]),
        (b"", &["empty"]),
        (b"a\n1\n#DIV/0!", &["spreadsheet's error", "t:3"]),
        (b"a\n\xc3\xa9\n\xc3\xa8\n\xe9", &["not valid", "t:4"]),
        (b"a\nsome long text in a cell\0", &["NUL"]),
        (b"a\n1\n2\nn/a", &["String 1 2 n/a !", "cell A4", "read as strings"]),
        (b"a\n2025-01-31\n2025-02-30", &["String", "is no date"]),
        (b"a\n$1.50\n($2.00)", &["Number(None) 1.5 -2 !"]),
        (b"a\n $ 1.50 \n $ -   ", &["Number(None) 1.5 0 !"]),
        (b"b,a\nx,1\ny,2\nGrand total:,3", &["Number(None) 1 2 3 !", "row 4 looks like a total"]),
        (b"a,b\nx,1\n\nDraft,", &["String x Draft !", "row 4 looks like a note"]),
        (b"a,b\n# old prices\nx,1", &["row 2 looks like a note"]),
        (b"a\n15%", &["Number(None) 0.15 !"]),
        (b"a\n4.00638E+12", &["lost digits"]),
        (b"a\n1/31/25", &["Date(None) 2025-01-31 !"]),
        (b"a,b\n1,2\na,b\n3,4", &["Number(None) 1 3 !", "repeats the headings"]),
        (b"a\n\xcf\xf0\xe8\xe2\xe5\xf2 \xec\xe8\xf0", &["Привет мир", "windows-1251"]),
    ] {
        let found = outcome(text, &request(&["a"]));
        assert!(parts.iter().all(|part| found.contains(part)), "{parts:?} in {found}");
    }
}

#[test]
fn headings_may_take_two_rows_and_compose_their_accents_in_any_way() {
    let text = "Name,Prices,\n,Gro\u{308}ße,Net\nrim,28,4.5";
    assert_eq!(outcome(text, &request(&["name", "Größe", "net"])), "String rim|28|4.5");
}

#[test]
fn a_stated_type_settles_a_doubt() {
    for (cell, kind, expected) in [
        ("03/04/2025", Kind::Date(Some(Order::MonthFirst)), " 2025-03-04"),
        ("25/04/13", Kind::Date(Some(Order::YearFirst)), " 2025-04-13"),
        ("1,250", Kind::Number(Some(Mark::Point)), " 1250"),
        ("007", Kind::Integer(None), " 7"),
        ("12", Kind::String, "String 12"),
        ("Yes", Kind::Boolean, " true"),
        ("9:30", Kind::Time, " 09:30:00"),
        ("1.5", Kind::Integer(None), "is no integer\n --> t:2"),
    ] {
        let request =
            Request { columns: vec![Wanted { heading: "a".to_owned(), kind: Some(kind) }], ..Request::default() };
        let found = outcome(format!("a\n{cell}"), &request);
        assert!(found.ends_with(expected), "{found}");
    }
}

/// Style 1 is a date, and style 2 shows three digits.
fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    workbook_with(sheets, "")
}

fn workbook_with(sheets: &[(&str, &str)], settings: &str) -> Vec<u8> {
    const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let each = |write: &dyn Fn(usize, &str) -> String| {
        sheets.iter().enumerate().map(|(it, sheet)| write(it, sheet.0)).join("")
    };
    let listed = each(&|index, name| format!(r#"<sheet name="{name}" sheetId="{index}" r:id="r{index}"/>"#));
    let related = each(&|it, _| {
        format!(r#"<Relationship Id="r{it}" Type="{RELATIONS}/worksheet" Target="worksheets/s{it}.xml"/>"#)
    });
    let root = format!(r#"<Relationship Id="r" Type="{RELATIONS}/officeDocument" Target="xl/workbook.xml"/>"#);
    let styles = r#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="000"/></numFmts>
        <cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/></cellXfs></styleSheet>"#;
    let mut parts = vec![
        ("_rels/.rels".to_owned(), format!("<Relationships>{root}</Relationships>")),
        (
            "xl/workbook.xml".to_owned(),
            format!(r#"<workbook xmlns:r="{RELATIONS}"><sheets>{listed}</sheets>{settings}</workbook>"#),
        ),
        ("xl/_rels/workbook.xml.rels".to_owned(), format!("<Relationships>{related}</Relationships>")),
        ("xl/styles.xml".to_owned(), styles.to_owned()),
    ];
    parts.extend(
        sheets
            .iter()
            .enumerate()
            .map(|(it, sheet)| (format!("xl/worksheets/s{it}.xml"), format!("<worksheet>{}</worksheet>", sheet.1))),
    );
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        archive
            .start_file(
                name,
                zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored),
            )
            .unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// A title, the heading `a` in B2, and these cells below it.
fn column(cells: &[&str]) -> String {
    let text = |text: &str| format!(r#"t="inlineStr"><is><t>{text}</t></is>"#);
    let all = [text("Title"), text(" A ")]
        .into_iter()
        .chain(cells.iter().map(|&it| if it.contains('<') { it.to_owned() } else { text(it) }));
    let rows = all
        .zip(1..)
        .map(|(cell, row)| format!(r#"<row r="{row}"><c r="A{row}"><v>1</v></c><c r="B{row}" {cell}</c></row>"#));
    format!("<sheetData>{}</sheetData>", rows.format(""))
}

#[test]
fn a_workbook_gives_what_its_cells_show() {
    let merged = column(&["x", "><v/>", "y"]) + r#"<mergeCells><mergeCell ref="B3:B4"/></mergeCells>"#;
    for (sheet, expected) in [
        (
            column(&["><v>0.30000000000000004</v>", "><f>1+1</f><v>2</v>", "><v>1.25</v>", "3,5"]),
            "Number(None) 0.3 2 1.25 3.5",
        ),
        (column(&[r#"s="1"><v>45688</v>"#, "2025-02-01"]), "Date(None) 2025-01-31 2025-02-01"),
        (column(&[r#"s="1"><v>45688.5</v>"#]), "DateTime(None) 2025-01-31T12:00:00"),
        (column(&[r#"s="2"><v>7</v>"#, r#"s="2"><v>123</v>"#]), "String 007 123"),
        (column(&[r#"t="b"><v>1</v>"#, "><v/>"]), "Boolean true "),
        (merged, "String x x y"),
        (
            column(&["12"]),
            "Number(None) 12 ! `12` in cell B3 of the sheet `Data` (row 3) is read as the number 12, though",
        ),
        (column(&["><f>1+1</f><v/>"]), "cell B3 of the sheet `Data` has a formula that was never computed"),
        (column(&[r#"t="str"><f>""</f><v></v>"#, "><f>1-1</f><v>0</v>"]), "Number(None)  0"),
        (column(&["x", "A", "y"]), "String x y ! row 4 repeats the headings"),
        (column(&[r#"t="e"><v>#N/A</v>"#]), "`#N/A` in cell B3"),
    ] {
        let found = outcome(workbook(&[("Notes", "<sheetData/>"), ("Data", &sheet)]), &request(&["a"]));
        assert!(found.starts_with(expected), "{found}");
    }
    let months = workbook(&[("May", &column(&["x"])), ("June", &column(&["y"]))]);
    assert!(outcome(months.clone(), &request(&["a"])).contains("`May` and `June` both have"));
    assert_eq!(outcome(months, &Request { sheet: Some("june".to_owned()), ..request(&["a"]) }), "String y");
}

#[test]
fn zeros_that_stand_in_for_the_results_of_formulas_are_refused() {
    let written = |cells| {
        let bytes = workbook_with(&[("Data", &column(cells))], r#"<calcPr fullCalcOnLoad="1"/>"#);
        outcome(bytes, &request(&["a"]))
    };
    assert!(written(&["><v>1</v>", "><f>B3*2</f><v>0</v>"]).starts_with("cell B4 of the sheet `Data` has a formula"));
    assert_eq!(written(&["><f>1+1</f><v>2</v>", "><f>1-1</f><v>0</v>"]), "Number(None) 2 0");
    assert_eq!(written(&["><v>0</v>"]), "Number(None) 0");
}

#[test]
fn a_workbook_that_unpacks_to_too_much_is_refused() {
    let mut bytes = workbook(&[("Data", &column(&["x"]))]);
    let entry = bytes.windows(4).position(|magic| magic == b"PK\x01\x02").unwrap();
    bytes[entry + 24..entry + 28].copy_from_slice(&(2_u32 << 30).to_le_bytes());
    assert!(outcome(bytes, &request(&["a"])).contains("1 GB at most when unpacked"));
}

#[test]
fn damage_gives_a_table_or_an_error_with_its_file() {
    const PIECES: [&str; 14] = ["\"", ",", ";", "\n", "é", "-", ":", "e", "9", "0", ".", "/", "%", " "];
    for seed in 0..4000 {
        let mut rng = Rng::with_seed(seed);
        let mut bytes = saved(&mut rng);
        let mut sheet = column(&[r#"s="1"><v>45688.5</v>"#, "><v>1.5</v>", "1/2/2025 3:04:05.6+01:00"]);
        for _ in 0..rng.usize(1..6) {
            let (piece, at) = (PIECES[rng.usize(..PIECES.len())], rng.usize(..bytes.len()));
            bytes.splice(at..at + rng.usize(..2), piece.bytes());
            sheet.insert_str(
                sheet.char_indices().nth(rng.usize(..sheet.len() / 2) * 2 % sheet.chars().count()).unwrap().0,
                piece,
            );
        }
        for (bytes, headings) in [(bytes, &HEADINGS[..]), (workbook(&[("Data", &sheet)]), &["a"])] {
            match read("t", bytes, &request(headings)) {
                Ok(table) => assert!(
                    table.rows.is_sorted()
                        && table.columns.iter().all(|it| it.cells.iter().count() == table.rows.len())
                ),
                Err(fault) => assert_eq!(fault.place().map(|place| place.file()), Some("t")),
            }
        }
    }
}
