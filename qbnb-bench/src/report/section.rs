//! What an experiment has to say, apart from how it is laid out. All text is plain.

use qbnb_core::Status;

use super::chart::Chart;
use super::format;
use crate::run::Run;

/// One experiment's part of the report.
#[derive(Clone, Debug)]
pub(crate) struct Section {
    pub(super) title: &'static str,
    /// The result in a sentence or two, for the terminal and the head of the page.
    pub(super) summary: String,
    pub(super) blocks: Vec<Block>,
}

#[derive(Clone, Debug)]
pub(super) enum Block {
    Heading(String),
    Text(String),
    Charts(Vec<Chart>),
    Table(Table),
}

impl Section {
    pub(crate) fn new(title: &'static str, summary: String) -> Self {
        Self {
            title,
            summary,
            blocks: Vec::new(),
        }
    }

    pub(crate) fn heading(&mut self, heading: impl Into<String>) -> &mut Self {
        self.push(Block::Heading(heading.into()))
    }

    pub(crate) fn text(&mut self, paragraph: impl Into<String>) -> &mut Self {
        self.push(Block::Text(paragraph.into()))
    }

    /// Adds charts, which stand two abreast.
    pub(crate) fn charts(&mut self, charts: impl IntoIterator<Item = Chart>) -> &mut Self {
        self.push(Block::Charts(charts.into_iter().collect()))
    }

    pub(crate) fn table(&mut self, table: Table) -> &mut Self {
        self.push(Block::Table(table))
    }

    fn push(&mut self, block: Block) -> &mut Self {
        self.blocks.push(block);
        self
    }

    pub(super) fn all_charts(&self) -> impl Iterator<Item = &Chart> {
        self.blocks.iter().flat_map(|block| match block {
            Block::Charts(charts) => &charts[..],
            _ => &[],
        })
    }
}

/// A table whose rows each begin with a heading.
#[derive(Clone, Debug)]
pub(crate) struct Table {
    pub(super) caption: String,
    pub(super) head: Vec<Cell>,
    pub(super) rows: Vec<(String, Vec<Cell>)>,
}

impl Table {
    /// `head` has a title for every column, that of the rows' headings included.
    pub(crate) fn new(
        caption: impl Into<String>,
        head: impl IntoIterator<Item = impl Into<Cell>>,
    ) -> Self {
        Self {
            caption: caption.into(),
            head: head.into_iter().map(Into::into).collect(),
            rows: Vec::new(),
        }
    }

    pub(crate) fn row(
        &mut self,
        heading: impl ToString,
        cells: impl IntoIterator<Item = Cell>,
    ) -> &mut Self {
        let cells = cells.into_iter().collect();
        self.rows.push((heading.to_string(), cells));
        self
    }
}

/// A figure, with a detail in small print below it.
#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub(super) text: String,
    pub(super) detail: String,
    /// Its class in the style sheet.
    pub(super) class: &'static str,
}

impl Cell {
    pub(crate) fn new(text: impl Into<String>) -> Self {
        Self::styled(text, "ours")
    }

    /// A figure that the paper prints.
    pub(crate) fn of_paper(text: impl Into<String>) -> Self {
        Self::styled(text, "paper")
    }

    /// The figure of a search that did not reach its goal.
    pub(crate) fn warning(text: impl Into<String>) -> Self {
        Self::styled(text, "warning")
    }

    /// The time and cubes of a finished run. Any other shows its gap, and why it stopped.
    pub(crate) fn of_run(run: &Run) -> Self {
        let (time, solution) = (format::time(run.elapsed), run.solution());
        let cubes = format::cubes(solution.cubes());
        if run.is_finished() {
            return Self::new(time).with_detail(cubes);
        }
        let cell = Self::warning(format::shortfall(run));
        match solution.status() {
            Status::MemoryLimit => cell.with_detail(format!("memory full at {cubes}, {time}")),
            _ => cell.with_detail(format!("{cubes}, {time}")),
        }
    }

    pub(crate) fn with_detail(self, detail: impl Into<String>) -> Self {
        Self {
            detail: detail.into(),
            ..self
        }
    }

    fn styled(text: impl Into<String>, class: &'static str) -> Self {
        Self {
            text: text.into(),
            detail: String::new(),
            class,
        }
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::new(text)
    }
}
