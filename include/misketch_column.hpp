// The part of misketch.hpp for columns.
// Licence: MIT OR Apache-2.0.
#ifndef MISKETCH_COLUMN_HPP
#define MISKETCH_COLUMN_HPP

#include "misketch_base.hpp"

namespace misketch {

namespace detail {

template <class T> constexpr misketch_storage storage() {
    static_assert(std::is_arithmetic_v<T> && (sizeof(T) == 4 || sizeof(T) == 8),
                  "a column holds bool, integers, float, double or strings, or std::optional of one");
    if (std::is_floating_point_v<T>) return sizeof(T) == 8 ? MISKETCH_F64 : MISKETCH_F32;
    if (std::is_signed_v<T>) return sizeof(T) == 8 ? MISKETCH_I64 : MISKETCH_I32;
    return sizeof(T) == 8 ? MISKETCH_U64 : MISKETCH_U32;
}

/// An integer that the C API has no storage for. A plain char is left out, since it is more likely text.
template <class T>
inline constexpr bool is_small = std::is_integral_v<T> && sizeof(T) < 4 && !std::is_same_v<T, char>;

template <class Array, class Plain = std::remove_const_t<Array>,
          class = std::enable_if_t<std::is_constructible_v<Plain, Array>>>
std::shared_ptr<const Plain> kept(Array &&values) {
    return std::make_shared<const Plain>(std::forward<Array>(values));
}

/// A copy of a list would point to the same temporary array.
template <class T> std::shared_ptr<const std::vector<T>> kept(std::initializer_list<T> &&values) {
    return std::make_shared<const std::vector<T>>(values);
}

} // namespace detail

/// A column of keys or values. It keeps an array that is a temporary. Of any other it is a view, and like
/// std::string_view must not outlive it.
class Column {
public:
    Column(const misketch_column &raw) : raw_(raw) {}

    /// Numbers from an array of numbers, or labels from one of strings or of bool. std::nullopt, NaN and
    /// nullptr are missing.
    template <class Array, class T = std::decay_t<decltype(*std::data(std::declval<const Array &>()))>>
    Column(const Array &values) {
        take<T>(values);
    }

    /// The labels "true" and "false".
    template <class Allocator> Column(const std::vector<bool, Allocator> &values) { take<bool>(values); }

    /// The same from a temporary, such as the result of a function, which it keeps.
    template <class Array, class = decltype(std::data(std::declval<const Array &>())),
              class = std::enable_if_t<std::is_class_v<Array>>,
              class = decltype(detail::kept(std::declval<Array>()))>
    Column(Array &&values) : Column(detail::kept(std::forward<Array>(values)), nullptr) {}

    /// Labels from integers.
    static Column labels(Column integers) {
        integers.raw_.kind = MISKETCH_LABELS;
        return integers;
    }

    /// Vectors from numbers, `width` to a row. A row is missing if any of its numbers is.
    static Column vectors(Column numbers, std::size_t width) {
        if (width == 0 || numbers.raw_.rows % width != 0 || numbers.raw_.missing || !numbers.mask_.empty())
            throw Error(MISKETCH_INVALID_ARGUMENT, "expected whole rows of that width, with no mask yet");
        numbers.raw_.kind = MISKETCH_VECTORS;
        numbers.raw_.rows /= width;
        numbers.raw_.width = width;
        Mask rows(numbers.absent_.size() / width);
        for (std::size_t at = 0; at < numbers.absent_.size(); at++) rows[at / width] |= numbers.absent_[at];
        numbers.absent_ = std::move(rows);
        return numbers;
    }

    /// The same column, missing wherever `mask`, of one byte a row, is not 0. It keeps the mask.
    Column missing(std::vector<std::uint8_t> mask) const {
        if (mask.size() != raw_.rows)
            throw Error(MISKETCH_INVALID_ARGUMENT, "expected a mask of one byte a row");
        for (std::size_t row = 0; row < absent_.size(); row++) mask[row] |= absent_[row];
        Column masked = *this;
        masked.mask_ = std::move(mask);
        return masked;
    }

    /// The C form, valid while this object lives.
    misketch_column raw() const noexcept {
        misketch_column column = raw_;
        if (!strings_.empty()) column.values = strings_.data();
        if (!lengths_.empty()) column.lengths = lengths_.data();
        if (!absent_.empty()) column.missing = absent_.data();
        if (!mask_.empty()) column.missing = mask_.data();
        return column;
    }

private:
    using Mask = std::vector<std::uint8_t>;

    template <class Array> Column(std::shared_ptr<const Array> kept, std::nullptr_t) : Column(*kept) {
        kept_ = std::move(kept);
    }

    template <class T, class Array> void take(const Array &values) {
        if constexpr (detail::is_optional<T>) {
            using Inner = std::remove_const_t<typename T::value_type>;
            // A std::string must be viewed where it lies, and not in a copy.
            using Cell = std::conditional_t<std::is_class_v<Inner>, std::string_view, Inner>;
            convert<Cell>(values, [](const T &value) { return value ? Cell(*value) : Cell(); });
            absent_ = detail::map(values, [](const T &value) -> std::uint8_t { return !value; });
        } else if constexpr (std::is_same_v<T, bool>) {
            strings_ =
                detail::map(values, [](bool value) -> const char * { return value ? "true" : "false"; });
            raw_ = misketch_text(nullptr, std::size(values));
        } else if constexpr (detail::is_small<T>) {
            convert<std::int32_t>(values, [](T value) { return value; });
        } else if constexpr (std::is_convertible_v<T, const char *>) {
            raw_ = misketch_text(std::data(values), std::size(values));
        } else if constexpr (std::is_convertible_v<T, std::string_view>) {
            strings_ =
                detail::map(values, [](std::string_view text) { return text.empty() ? "" : text.data(); });
            lengths_ = detail::map(values, [](std::string_view text) { return text.size(); });
            raw_ = misketch_text(nullptr, std::size(values));
        } else {
            raw_ = misketch_numbers(nullptr, std::size(values));
            raw_.storage = detail::storage<T>();
            raw_.values = std::data(values);
        }
    }

    template <class Cell, class Array, class F> void convert(const Array &values, F cell) {
        auto cells = std::make_shared<std::vector<Cell>>();
        cells->reserve(std::size(values));
        for (const auto &value : values) cells->push_back(cell(value));
        take<Cell>(*cells);
        // Cells that were converted once more are no longer needed.
        if (!converted_) converted_ = std::move(cells);
    }

    std::shared_ptr<const void> kept_, converted_;
    misketch_column raw_{};
    std::vector<const char *> strings_;
    std::vector<std::size_t> lengths_;
    /// The rows that are std::nullopt; and those together with the rows that were masked.
    Mask absent_, mask_;
};

/// A copy of a column that the library gave, as double, std::int64_t or std::string. Vectors come row after
/// row, as Column::vectors takes them.
template <class T> std::vector<std::optional<T>> values(const misketch_column &column) {
    constexpr bool text = std::is_same_v<T, std::string>, real = std::is_same_v<T, double>;
    static_assert(text || real || std::is_same_v<T, std::int64_t>, "use double, std::int64_t or std::string");
    const misketch_storage storage = column.storage;
    if (text ? storage != MISKETCH_TEXT : storage != MISKETCH_I64 && !(real && storage == MISKETCH_F64))
        throw Error(MISKETCH_INVALID_ARGUMENT,
                    storage == MISKETCH_TEXT ? "the column holds text; take its values as std::string"
                    : storage == MISKETCH_I64
                        ? "the column holds integers; take its values as std::int64_t or double"
                    : storage == MISKETCH_F64 ? "the column holds real numbers; take its values as double"
                                              : "expected a column that the library gave");
    const std::size_t width = column.width ? column.width : 1;
    std::vector<std::optional<T>> cells(column.rows * width);
    for (std::size_t at = 0; at < cells.size(); at++) {
        if (column.missing && column.missing[at / width]) continue;
        if constexpr (text) {
            const char *cell = static_cast<const char *const *>(column.values)[at];
            if (cell) cells[at] = column.lengths ? T(cell, column.lengths[at]) : T(cell);
        } else if (storage == MISKETCH_I64) {
            cells[at] = static_cast<T>(static_cast<const std::int64_t *>(column.values)[at]);
        } else {
            cells[at] = static_cast<const T *>(column.values)[at];
        }
    }
    return cells;
}

/// The parts of a key, or one column for each feature.
using Columns = std::vector<Column>;

namespace detail {
inline std::vector<misketch_column> raw(const Columns &columns) {
    return map(columns, std::mem_fn(&Column::raw));
}
} // namespace detail

} // namespace misketch

#endif // MISKETCH_COLUMN_HPP
