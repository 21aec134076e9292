//! Shapes of tables.

use arrow_array::{Float64Array, Int64Array, StringArray};

use super::*;

fn long_shape(source: &Source) -> Result<Read> {
    read_with(&source.clone().shaped(Shape::Long), &[])
}

#[track_caller]
fn lengthened(text: &str) -> Read {
    long_shape(&Source::text(text.as_bytes())).unwrap()
}

fn is_wide(headers: &str) -> bool {
    Shape::Long.fits(&headers.split(';').map(str::to_owned).collect::<Vec<_>>())
}

#[test]
fn years_across_become_rows_without_the_empty_cells() {
    let read = lengthened("name,code,1999,2000,2001,\nAruba,ABW,1.5,,3,\nChad,TCD,,..,,\nPeru,PER,4,5,6,\n");
    assert_eq!(read.names(), ["name", "code", "year", "value"]);
    assert_eq!(read.values[1], ["ABW", "ABW", "PER", "PER", "PER"]);
    assert_eq!(read.keys[2], ["1999", "2001", "1999", "2000", "2001"]);
    assert_eq!(read.values[3], ["1.5", "3", "4", "5", "6"]);
    assert!(read.warnings.is_empty(), "{:?}", read.warnings);
}

#[test]
fn what_decorates_a_year_is_taken_off() {
    for headers in [
        "2019 [YR2019],2020 [YR2020]",
        "Y2019,Y2020",
        "X2019,X2020",
        "2019.0,2020.0",
        "FY 2019,FY 2020",
        "2019,2020 (p)",
    ] {
        let read = lengthened(&format!("place,{headers}\na,1,2\nb,3,4\n"));
        assert_eq!(read.names(), ["place", "year", "value"], "{headers}");
        assert_eq!(read.keys[1], ["2019", "2020", "2019", "2020"], "{headers}");
    }
}

#[test]
fn other_periods_give_the_keys_of_the_tidy_table() {
    for periods in
        [["2020M01", "2020M02"], ["2020-Q1", "2020-Q2"], ["1/22/20", "2/1/20"], ["Jan 2020", "Feb 2020"]]
    {
        let [a, b] = periods;
        let wide = lengthened(&format!("place,{a},{b}\nx,1,2\ny,3,4\n"));
        let tidy = read(format!("place,period,value\nx,{a},1\nx,{b},2\ny,{a},3\ny,{b},4\n"));
        assert_eq!((&wide.columns, &wide.keys, &wide.values), (&tidy.columns, &tidy.keys, &tidy.values));
        assert!(wide.columns[1].time.is_some(), "{a}");
    }
}

#[test]
fn flags_between_the_years_are_left_out() {
    let read = lengthened("Area,Y1961,Y1961F,Y1961N,Y1962,Y1962F,Y1962N\nChad,7,E,,8,A,late\n");
    assert_eq!(read.values, [["Chad"; 2], ["1961", "1962"], ["7", "8"]]);
}

#[test]
fn packed_dimensions_are_columns() {
    let read = lengthened("unit,sex,geo\\time\t2019 \t2018 \nPC,F,AT\t1.5 \t: c\nPC,M,BE\t: \t2.5 \n");
    assert_eq!(read.names(), ["unit", "sex", "geo", "time", "value"]);
    assert_eq!(read.values, [["PC", "PC"], ["F", "M"], ["AT", "BE"], ["2019", "2018"], ["1.5", "2.5"]]);
}

#[test]
fn a_packed_header_may_put_places_across() {
    let read = lengthened("unit,time\\geo\tAT\tBE\nPC,2019\t1\t2\nPC,2020\t3\t4\n");
    assert_eq!(read.names(), ["unit", "time", "geo", "value"]);
    assert_eq!(read.values[2], ["AT", "BE", "AT", "BE"]);
}

#[test]
fn a_cell_with_other_parts_than_its_header_is_refused() {
    let error =
        long_shape(&Source::text(b"sex,geo\\time\t2019\t2020\nF,AT\t1\t2\nF,M,BE\t3\t4\n")).unwrap_err();
    assert_mentions(&error, &["line 3", "2 parts", "F,M,BE"]);
}

#[test]
fn a_comma_alone_packs_only_cells_with_as_many_parts() {
    assert_eq!(lengthened("sex,geo\t2019\t2020\nF,AT\t1\t2\n").names(), ["sex", "geo", "year", "value"]);
    assert_eq!(lengthened("town,area\t2019\t2020\nOslo\t1\t2\n").names(), ["town,area", "year", "value"]);
}

#[test]
fn periods_of_another_grain_are_left_out_with_a_warning() {
    let read = lengthened("geo,2019,2019Q1,2019Q2\nAT,10,4,6\n");
    assert_eq!(read.values[2], ["4", "6"]);
    read.assert_warns(&["1 column", "\"2019\""]);
}

#[test]
fn numbered_columns_are_no_periods() {
    let numbered = |prefix: &str, numbers: std::ops::Range<u32>| {
        numbers.map(|number| format!("{prefix}{number}")).collect::<Vec<_>>().join(";")
    };
    let spectrum = numbered("", 1100..2500);
    for headers in [&numbered("", 0..2000), &numbered("X", 1..2021), &numbered("V", 1990..2000), &spectrum] {
        assert!(!is_wide(headers), "{}", &headers[..20]);
    }
    for headers in
        ["id;1;2;3", "id;2019", "id;1600;1601", "id;2019;2019", "id;x2019;y2020", "domain\\user;age"]
    {
        assert!(!is_wide(headers), "{headers}");
    }
    assert!(is_wide("id;2008-09;2009-10"));
    assert!(is_wide("id;2010;2020") && is_wide("id;202001;202002") && is_wide("geo\\time;2020W01"));
}

#[test]
fn a_table_without_a_long_shape_says_so() {
    let error = long_shape(&Source::text(b"a,b\n1,2\n")).unwrap_err();
    assert_mentions(&error, &["t.csv", "no long shape", "--shape stored"]);
    assert_mentions(&"wide".parse::<Shape>().unwrap_err(), &["stored or long", "wide"]);
}

#[test]
fn text_and_typed_tables_give_every_cell_once_across_batches() {
    let (rows, years) = (1400, 1960..2020);
    let cell = |row: usize, year: i32| {
        (!(row + year as usize).is_multiple_of(7)).then(|| (row * 10_000) as f64 + f64::from(year))
    };
    let places = (0..rows).map(|row| format!("F,p{row}"));
    let mut columns = vec![("sex,geo\\time".to_owned(), array(StringArray::from_iter_values(places)))];
    for year in years.clone() {
        let cells = (0..rows).map(|row| cell(row, year));
        columns.push((
            year.to_string(),
            match year % 2 {
                0 => array(cells.collect::<Float64Array>()),
                _ => array(cells.map(|cell| cell.map(|number| number as i64)).collect::<Int64Array>()),
            },
        ));
    }
    let mut text = columns.iter().map(|(name, _)| name.as_str()).collect::<Vec<_>>().join("\t");
    let mut expected = [vec![], vec![], vec![]];
    for row in 0..rows {
        text += &format!("\nF,p{row}");
        for year in years.clone() {
            text += &format!("\t{}", cell(row, year).map_or(String::new(), |number| number.to_string()));
            if let Some(number) = cell(row, year) {
                let cells = [format!("p{row}"), year.to_string(), number.to_string()];
                expected.iter_mut().zip(cells).for_each(|(column, cell)| column.push(cell));
            }
        }
    }
    for source in [Source::text(text.as_bytes()), stream(vec![RecordBatch::try_from_iter(columns).unwrap()])]
    {
        let read = long_shape(&source).unwrap();
        assert_eq!(read.batches, [HEAD, expected[0].len() - HEAD]);
        assert!(read.values[1..] == expected, "{source:?}");
    }
}
