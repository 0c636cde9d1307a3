//! The report as one web page that needs no other file.

use std::io::{self, Write};
use std::thread::available_parallelism;

use qbnb_core::arithmetic::InstructionSet;

use super::section::{Block, Cell, Section, Table};
use super::{format, svg};
use crate::runner::Limits;

const TITLE: &str = "Quasi branch and bound, reproduced";

pub(super) fn page(sections: &[Section], limits: Limits) -> io::Result<Vec<u8>> {
    let mut page = Vec::new();
    writeln!(
        page,
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{TITLE}</title>\n<style>\n{}</style>\n</head>\n<body>\n<h1>{TITLE}</h1>\n\
         <p>The experiments of Nadav Dym's <cite>Quasi Branch and Bound for Smooth Global \
         Optimization</cite>, run afresh with qbnb {}. Figures <span class=\"paper\">in this \
         style</span> are the paper's. {}</p>\n<dl>",
        include_str!("style.css"),
        env!("CARGO_PKG_VERSION"),
        conditions(limits),
    )?;
    for (index, section) in sections.iter().enumerate() {
        let (title, summary) = (escape(section.title), escape(&section.summary));
        writeln!(
            page,
            "<dt><a href=\"#s{index}\">{title}</a></dt><dd>{summary}</dd>"
        )?;
    }
    writeln!(page, "</dl>")?;
    for (index, section) in sections.iter().enumerate() {
        writeln!(page, "<h2 id=\"s{index}\">{}</h2>", escape(section.title))?;
        for block in &section.blocks {
            write_block(&mut page, block)?;
        }
    }
    writeln!(
        page,
        "<footer>Every search is a row of runs.csv, and runs.json adds its generations.</footer>\n\
         </body>\n</html>"
    )?;
    Ok(page)
}

/// How the searches were run.
fn conditions(limits: Limits) -> String {
    let limit = if limits.is_full {
        "Each search had the paper's time limit."
    } else {
        "Each search had a budget of cubes and no clock, so its counts and bounds repeat exactly."
    };
    let cap = limits.max_cubes.map_or(String::new(), |cubes| {
        format!(
            " None could bound more than {} cubes, so some may stop short of what the text says.",
            format::count(cubes)
        )
    });
    let cores = || available_parallelism().map_or(1, usize::from);
    format!(
        "The tolerance is 10⁻⁸. {limit}{cap} One that did not finish shows <span \
         class=\"warning\">the gap that it has certified</span>. Our times are of single runs, on \
         {} thread(s) with {} lanes. The paper's are from MATLAB on another machine.",
        limits.threads.unwrap_or_else(cores),
        InstructionSet::current(),
    )
}

fn write_block(page: &mut Vec<u8>, block: &Block) -> io::Result<()> {
    match block {
        Block::Heading(text) => writeln!(page, "<h3>{}</h3>", escape(text)),
        Block::Text(text) => writeln!(page, "<p>{}</p>", escape(text)),
        Block::Table(table) => write_table(page, table),
        Block::Charts(charts) => {
            let drawn: String = charts.iter().map(svg::draw).collect::<Result<_, _>>()?;
            writeln!(page, "<figure>\n{drawn}</figure>")
        }
    }
}

fn write_table(page: &mut Vec<u8>, table: &Table) -> io::Result<()> {
    let cells = |tag: &str, cells: &[Cell]| -> String {
        let html = |cell: &Cell| {
            let (class, text) = (cell.class, escape(&cell.text));
            let detail = match cell.detail.as_str() {
                "" => String::new(),
                detail => format!("<small>{}</small>", escape(detail)),
            };
            format!("<{tag} class=\"{class}\">{text}{detail}</{tag}>")
        };
        cells.iter().map(html).collect()
    };
    writeln!(
        page,
        "<div class=\"wide\"><table>\n<caption>{}</caption>\n<thead><tr>{}</tr></thead>\n<tbody>",
        escape(&table.caption),
        cells("th", &table.head)
    )?;
    for (heading, row) in &table.rows {
        writeln!(
            page,
            "<tr><th>{}</th>{}</tr>",
            escape(heading),
            cells("td", row)
        )?;
    }
    writeln!(page, "</tbody>\n</table></div>")
}

/// `text` as the content of an element. None goes into an attribute.
fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}
