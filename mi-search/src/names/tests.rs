use super::{find, is_place};

const COUNTIES: [&str; 4] = ["Ashford County", "Belwick County", "Cormont County", "Dunshire County"];
const COUNTRIES: [&str; 4] = ["France", "Japan", "Peru", "Kenya"];

fn found<'a>(name: &str, candidates: &[&'a str]) -> Option<&'a str> {
    find(&[name], candidates)[0].map(|at| candidates[at])
}

/// Checks each pair both ways, among other candidates.
fn check(pairs: &[(&str, &str)], others: &[&str], are_same: bool) {
    for (name, partner) in pairs.iter().flat_map(|&(a, b)| [(a, b), (b, a)]) {
        assert_eq!(found(name, &[others, &[partner]].concat()), are_same.then_some(partner), "{name}");
    }
}

#[test]
fn accents_punctuation_spacing_order_and_abbreviations_do_not_matter() {
    let pairs = [
        ("Saint Louis County", "St. Louis County"),
        ("Doña Ana County", "DONA ANA CO."),
        ("O’Brien County", "OBrien County"),
        ("De Kalb County", "DeKalb County"),
        ("Miami-Dade County", ".Miami Dade County"),
        ("Lewis and Clark County", "Lewis & Clark County"),
        ("Smith, John", "John Smith"),
        ("Univ. of Łódź", "Lodz University"),
        ("N. Main St.", "North Main Street"),
        ("Mt. Hood", "Mount Hood"),
        ("Große Straße", "GROSSE STRASSE"),
        ("F.C. Porto", "Porto FC"),
        ("AB-1043", "ab1043"),
        ("2007–08 League", "League 2007/08"),
    ];
    check(&pairs, &COUNTIES, true);
}

#[test]
fn a_slip_or_a_remark_still_matches() {
    let pairs = [
        ("Hillsborough County", "Hillsborugh County"),
        ("Meclozine", "Meclizine"),
        ("ITV (TV network)", "ITV"),
        ("Water Board (South Africa)", "Water Board"),
        ("Maman (sculpture)", "Maman"),
        ("Moorfields Eye Hospital", "Moorfields Eye Hospital Trust"),
    ];
    check(&pairs, &COUNTIES, true);
}

#[test]
fn another_number_sign_or_word_makes_another_name() {
    let pairs = [
        ("District 12", "District 13"),
        ("District 1 12", "District 11 2"),
        ("Version 1.5", "Version 15"),
        ("Block 1 Unit 2", "Unit 1 Block 2"),
        ("Terminal Gate 12", "Terminal Gate 12b"),
        ("King Henry VII", "King Henry VIII"),
        ("North Fork County", "South Fork County"),
        ("Northampton Town", "Southampton Town"),
        ("Water Board (South)", "Water Board"),
        ("Water Board (1921)", "Water Board"),
        ("Carson City", "Carson County"),
        ("Ford Company", "Ford County"),
        ("Baton Rouge Parish", "West Baton Rouge Parish"),
        ("Mary Robertson", "Mark Robertson"),
        ("Dawson County", "Lawson County"),
        ("Leeds to York", "York to Leeds"),
        ("Crested chameleon", "Chameleon"),
        ("Niger", "Nigeria"),
        ("Kansas City", "Kansas"),
        ("C++", "C#"),
        ("A-", "A"),
        ("-5", "5"),
        ("?", "!"),
        ("かき", "かぎ"),
    ];
    check(&pairs, &COUNTIES, false);
}

#[test]
fn codes_never_match_by_closeness() {
    let pairs = [
        ("c12x", "c12y"),
        ("AB-1043", "ABC-1043"),
        ("shop12x", "shops12x"),
        ("GOOGL", "GOOG"),
        ("JFK-LAX", "LAX-JFK"),
        ("anna@example.org", "annah@example.org"),
    ];
    check(&pairs, &COUNTIES, false);
}

#[test]
fn a_name_with_two_rivals_matches_neither() {
    assert_eq!(found("Jonson County", &["Johnson County", "Jonsson County"]), None);
    assert_eq!(found("Springfield", &["Springfield, IL", "Springfield, Massachusetts"]), None);
    assert_eq!(found("De-Kalb", &["DeKalb", "De Kalb"]), None);
    assert_eq!(found("CZE", &["Czechia", "Czech Republic", "Peru"]), None);
}

#[test]
fn an_equal_name_has_no_rivals() {
    let candidates = ["DeKalb", "De Kalb", "de kalb", "12", "", "?", "Kalb De"];
    assert_eq!(find(&candidates, &candidates), (0..candidates.len()).map(Some).collect::<Vec<_>>());
    assert_eq!(found(" DEKALB", &candidates), Some("DeKalb"));
}

#[test]
fn countries_match_by_any_name_or_code() {
    let pairs = [
        ("USA", "United States of America"),
        ("U.S.", "United States"),
        ("840", "US"),
        ("004", "Afghanistan"),
        ("Federal Republic of Germany", "DEU"),
        ("Iran (Islamic Republic of)", "Iran, Islamic Rep."),
        ("Korea, Rep.", "South Korea"),
        ("Korea, Dem. People's Rep.", "N. Korea"),
        ("Congo, Dem. Rep.", "Zaire"),
        ("Congo, Rep.", "COG"),
        ("Myanmar (Burma)", "MM"),
        ("Ivory Coast", "Côte d’Ivoire"),
        ("Samoa", "WSM"),
        ("Phillipines", "PHL"),
    ];
    check(&pairs, &COUNTRIES, true);
}

#[test]
fn a_country_matches_neither_its_neighbour_in_spelling_nor_a_region() {
    let pairs = [
        ("Niger", "Nigeria"),
        ("Guinea", "Guinea-Bissau"),
        ("Dominica", "Dominican Republic"),
        ("Congo", "Democratic Republic of the Congo"),
        ("Republic of Korea", "Democratic People's Republic of Korea"),
        ("Republic of China", "China"),
        ("Samoa", "American Samoa"),
        ("Scotland", "United Kingdom"),
        ("Serbia and Montenegro", "Serbia"),
        ("South Asia", "South Africa"),
        ("Southern Africa", "South Africa"),
        ("North America", "USA"),
    ];
    check(&pairs, &COUNTRIES, false);
}

#[test]
fn the_candidates_tell_states_from_countries() {
    let (states, countries) = (["GA", "CA", "TX", "DC"], ["GE", "CA", "FR", "GA"]);
    let names = ["Georgia", "California", "Canada", "Washington, D.C.", "48"];
    assert_eq!(find(&names, &states), [Some(0), Some(1), None, Some(3), Some(2)]);
    assert_eq!(find(&names, &countries), [Some(0), None, Some(1), None, None]);
    assert_eq!(find(&names, &["GA", "CA", "DE"]), [None; 5]);
    assert_eq!(found("Canada", &["CA", "XQ", "ZZ", "QQ"]), None);
}

#[test]
fn numbers_are_places_only_if_there_are_ten_and_they_are_not_serial() {
    let fips = ["01", "02", "04", "05", "06", "08", "09", "10", "12", "13"];
    assert_eq!(found("California", &fips), Some("06"));
    assert_eq!(found("California", &fips[..9]), None);
    for serial in [1..=50, 15..=42, 1..=900] {
        let serial: Vec<String> = serial.map(|number| number.to_string()).collect();
        let serial: Vec<&str> = serial.iter().map(String::as_str).collect();
        assert_eq!(find(&["Ohio", "Angola"], &serial), [None, None]);
    }
}

#[test]
fn every_listed_variant_finds_its_country() {
    let mut codes: Vec<&str> = super::variants::COUNTRIES.iter().map(|&(code, _)| code).collect();
    codes.dedup();
    for &(code, names) in super::variants::COUNTRIES {
        names.split('|').for_each(|name| assert_eq!(found(name, &codes), Some(code), "{name}"));
    }
}

#[test]
fn a_mere_code_is_no_place() {
    assert!(["Russian Federation", "st. lucia", "New York"].into_iter().all(is_place));
    assert!(!["RUS", "NY", "840", "World", "Republic", "", "shop1x"].into_iter().any(is_place));
}

#[test]
fn an_answer_depends_on_no_other_name_and_on_no_order() {
    let parts = ["bar", "ber", "cor", "dun", "elm", "fal", "gor", "hal", "kin", "lor", "mon", "nor"];
    let word = |at: usize| [at / 144, at / 12 % 12, at % 12].map(|part| parts[part]).concat();
    let candidates: Vec<String> = (0..1728).map(|at| format!("{} Mills", word(at))).collect();
    let names: Vec<String> =
        candidates.iter().step_by(3).map(|name| format!("{}{}", &name[..4], &name[5..])).collect();
    let mut candidates: Vec<&str> = candidates.iter().map(String::as_str).collect();
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    let together: Vec<_> = find(&names, &candidates).iter().map(|at| at.map(|at| candidates[at])).collect();
    assert!(together.contains(&None) && together.iter().flatten().count() > 100);
    candidates.reverse();
    for (name, answer) in names.iter().zip(together).step_by(29) {
        assert_eq!(found(name, &candidates), answer, "{name}");
    }
}

#[test]
fn odd_texts_match_nothing() {
    let long = "word ".repeat(10_000);
    let names = ["", " ", "\u{301}", "()", "the of and", "\0", "Peru (((", &long];
    assert_eq!(find(&names, &COUNTIES), [None; 8]);
    assert_eq!(find(&names, &[]), [None; 8]);
    assert_eq!(find(&COUNTIES, &names), [None; 4]);
}
