//! The cells of an xls or xlsx workbook, for `ts/input/formats/workbook`. Each workbook gets an instance of its own,
//! whose memory has a ceiling, so a file that asks for too much ends in a trap and costs nothing else.

use calamine::{Data, Dimensions, Reader, SheetType, SheetVisible, Xls, Xlsx, XlsxError};
use std::io::Cursor;
use std::rc::Rc;
use wasm_bindgen::prelude::*;

type File = Cursor<Rc<[u8]>>;

enum Format {
    Xls(Box<Xls<File>>),
    Xlsx(Box<Xlsx<File>>),
}

#[wasm_bindgen(getter_with_clone)]
pub struct Workbook {
    format: Format,
    /// The visible sheets, in the order of their tabs.
    #[wasm_bindgen(readonly)]
    pub names: Vec<String>,
    #[wasm_bindgen(readonly, js_name = from1904)]
    pub from_1904: bool,
}

#[derive(Clone, Copy)]
enum Kind {
    Number,
    Date,
    Text,
}

/// Each list can be taken once, which spares a copy.
#[wasm_bindgen]
#[derive(Default)]
pub struct Sheet {
    /// For each cell that is filled: its row, and then its column times four plus its [`Kind`].
    places: Vec<u32>,
    /// For each such cell: its number, its serial date, or the index of its text.
    values: Vec<f64>,
    /// Each text ends in a zero byte.
    texts: String,
    text_count: usize,
    /// For each merged region: its first row and column, and its last.
    merged: Vec<u32>,
}

#[wasm_bindgen]
impl Sheet {
    fn text(&mut self, text: &str) -> (Kind, f64) {
        self.texts.extend(text.split('\0').chain(["\0"]));
        self.text_count += 1;
        (Kind::Text, (self.text_count - 1) as f64)
    }

    fn add(&mut self, (row, column): (u32, u32), data: &Data) {
        let (kind, value) = match data {
            Data::Empty => return,
            Data::Int(value) => (Kind::Number, *value as f64),
            Data::Float(value) => (Kind::Number, *value),
            Data::DateTime(date) => (Kind::Date, date.as_f64()),
            Data::Bool(value) => self.text(if *value { "TRUE" } else { "FALSE" }),
            Data::Error(error) => self.text(&error.to_string()),
            Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => match text.trim() {
                "" => return,
                text => self.text(text),
            },
        };
        self.places.extend([row, column.saturating_mul(4) | kind as u32]);
        self.values.push(value);
    }

    pub fn places(&mut self) -> Vec<u32> {
        std::mem::take(&mut self.places)
    }

    pub fn values(&mut self) -> Vec<f64> {
        std::mem::take(&mut self.values)
    }

    pub fn texts(&mut self) -> String {
        std::mem::take(&mut self.texts)
    }

    pub fn merged(&mut self) -> Vec<u32> {
        std::mem::take(&mut self.merged)
    }
}

fn visible_sheets(reader: &impl Reader<File>) -> Vec<String> {
    let sheets = reader.sheets_metadata().iter();
    let shown = sheets.filter(|it| it.typ == SheetType::WorkSheet && it.visible == SheetVisible::Visible);
    shown.map(|sheet| sheet.name.clone()).collect()
}

#[wasm_bindgen]
impl Workbook {
    #[wasm_bindgen(constructor)]
    pub fn new(bytes: Vec<u8>) -> Result<Workbook, JsError> {
        let file: File = Cursor::new(bytes.into());
        // An encrypted xlsx file is wrapped in the container of xls, so this is tried on both.
        let (names, from_1904, format) = match Xlsx::new(file.clone()) {
            Ok(book) => (visible_sheets(&book), book.has_1904_epoch(), Format::Xlsx(book.into())),
            Err(error) if matches!(error, XlsxError::Password) || file.get_ref().starts_with(b"PK") => {
                return Err(error.into());
            }
            Err(_) => {
                let book = Xls::new(file)?;
                (visible_sheets(&book), book.has_1904_epoch(), Format::Xls(book.into()))
            }
        };
        Ok(Workbook { format, names, from_1904 })
    }

    pub fn sheet(&mut self, name: &str) -> Result<Sheet, JsError> {
        let mut sheet = Sheet::default();
        let merged = match &mut self.format {
            Format::Xls(book) => {
                let range = book.worksheet_range(name)?;
                let (top, left) = range.start().unwrap_or_default();
                for (row, column, data) in range.used_cells() {
                    sheet.add((top + row as u32, left + column as u32), data);
                }
                book.merge_cells_by_sheet_name(name)?
            }
            Format::Xlsx(book) => {
                // Cell by cell, since a range would hold every empty cell between the corners.
                let mut cells = book.worksheet_cells_reader(name)?;
                while let Some(cell) = cells.next_cell()? {
                    sheet.add(cell.get_position(), &cell.get_value().clone().into());
                }
                drop(cells);
                book.merge_cells_by_sheet_name(name)?
            }
        };
        let corners = |Dimensions { start, end }| [start.0, start.1, end.0, end.1];
        sheet.merged.extend(merged.into_iter().flat_map(corners));
        Ok(sheet)
    }
}
