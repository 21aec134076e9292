//! Turns the features of GeoJSON into plain records.

use super::item::Item;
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

/// If the record is a feature, gives a point's position two fields, and drops any other coordinates.
/// Returns whether it is one.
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
        COORDINATES => position.is_some(),
        GEOMETRIES => false,
        "geometry" | "properties" => !field.value.is_empty(),
        _ => true,
    });
    for (name, number) in ["longitude", "latitude"].into_iter().zip(position.into_iter().flatten()) {
        record.push_number(name, &spell_number(number));
    }
    true
}
