//! Turns the features of GeoJSON into plain records.

use foldhash::HashSet;

use super::item::Item;
use crate::Warning;
use crate::message::quoted;
use crate::names::PROPERTY;
use crate::text::staged::spell_number;

const COORDINATES: &str = "geometry.coordinates";
const GEOMETRIES: &str = "geometry.geometries";

fn is_feature(record: &Item, is_among_features: bool) -> bool {
    let kind = record.get("type").map(str::trim).filter(|kind| !kind.is_empty());
    kind.map_or(is_among_features, |kind| kind.eq_ignore_ascii_case("feature"))
}

/// Whether a field is known, before it is read, to hold a feature's geometry. That may be of any size.
pub(super) fn is_geometry(before: &Item, name: &str, is_among_features: bool) -> bool {
    matches!(name, COORDINATES | GEOMETRIES) && is_feature(before, is_among_features)
}

/// If the record is a feature, drops its geometry, gives a point's position two fields, and says so.
pub(super) fn flatten(record: &mut Item, is_among_features: bool) -> bool {
    let is_part = |name: &str| matches!(name.split('.').next(), Some("geometry" | "properties"));
    if !is_feature(record, is_among_features) || !record.fields.iter().any(|it| is_part(record.name(it))) {
        return false;
    }
    let point = record.get(COORDINATES).filter(|_| record.get("geometry.type") == Some("Point"));
    let position = point.and_then(|list| {
        let mut numbers = list.split(['[', ',', ']']).skip(1).map(|text| text.trim_matches('"').parse().ok());
        Some([numbers.next()??, numbers.next()??])
    });
    let Item { fields, text, .. } = record;
    fields.retain(|field| match &text[field.name.clone()] {
        "type" | COORDINATES | GEOMETRIES => false,
        "geometry" | "properties" => !field.value.is_empty(),
        _ => true,
    });
    for (name, number) in ["longitude", "latitude"].into_iter().zip(position.into_iter().flatten()) {
        record.push_number(name, &spell_number(number));
    }
    true
}

/// Gives each property its own name, unless the feature itself has a column of that name.
pub(super) fn name_properties(headers: &mut [String]) -> Vec<Warning> {
    let taken: HashSet<String> = headers.iter().filter(|name| !name.starts_with(PROPERTY)).cloned().collect();
    let mut warnings = Vec::new();
    for header in headers {
        match header.strip_prefix(PROPERTY) {
            Some(name) if taken.contains(name) => warnings.push(Warning {
                column: Some(header.clone()),
                message: message!("is the property, and {} comes from the feature itself", quoted(name)),
            }),
            Some(name) => *header = name.to_owned(),
            None => {}
        }
    }
    warnings
}
