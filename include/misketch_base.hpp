// The part of misketch.hpp for errors, ownership and columns.
// Licence: MIT OR Apache-2.0.
#ifndef MISKETCH_BASE_HPP
#define MISKETCH_BASE_HPP

#include <cstdio>
#include <exception>
#include <functional>
#include <initializer_list>
#include <iterator>
#include <map>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "misketch.h"

namespace misketch {

/// A failed call.
class Error : public std::runtime_error {
public:
    Error(misketch_status code, const std::string &message) : std::runtime_error(message), code_(code) {}
    misketch_status code() const noexcept { return code_; }

private:
    misketch_status code_;
};

/// Sound data that allows no estimate. An estimator of yours may throw it.
struct NoEstimate : Error {
    explicit NoEstimate(const std::string &reason) : Error(MISKETCH_NO_ESTIMATE, reason) {}
};

/// For an estimator of yours to throw: `option` must be `expected`, such as "a number above 0".
struct InvalidOption : std::invalid_argument {
    InvalidOption(std::string name, const std::string &expected)
        : invalid_argument(expected), option(std::move(name)) {}
    std::string option;
};

/// Options by name, as text.
using Options = std::map<std::string, std::string>;

/// Owns an object of the C API. `get()` lends it to a C function, and `->` reads a C struct's fields.
template <class T, void (*Free)(T *)> class Owned {
public:
    explicit Owned(T *raw = nullptr) noexcept : raw_(raw) {}
    const T *get() const noexcept { return raw_.get(); }
    const T *operator->() const noexcept { return raw_.get(); }

protected:
    struct Deleter {
        void operator()(T *raw) const noexcept { Free(raw); }
    };
    std::unique_ptr<T, Deleter> raw_;
};

/// An owned struct that is also a range of pointers to its items. They die with it, so a temporary
/// gives out none.
template <class T, void (*Free)(T *), auto Items, auto Count> struct List : Owned<T, Free> {
    using Owned<T, Free>::Owned;
    std::size_t size() const noexcept { return this->get() ? this->get()->*Count : 0; }
    auto begin() const & noexcept { return this->get() ? this->get()->*Items : nullptr; }
    auto end() const & noexcept { return begin() + size(); }
    auto operator[](std::size_t at) const & noexcept { return begin()[at]; }
    void begin() const && = delete;
    void end() const && = delete;
    void operator[](std::size_t) const && = delete;
};

using Listing =
    List<misketch_listing, misketch_listing_free, &misketch_listing::entries, &misketch_listing::entry_count>;
using CheckReport = List<misketch_check_report, misketch_check_report_free, &misketch_check_report::checks,
                         &misketch_check_report::check_count>;
using Bytes = Owned<misketch_bytes, misketch_bytes_free>;
using SketchInfo = Owned<misketch_sketch_info, misketch_sketch_info_free>;
using IndexReport = Owned<misketch_index_report, misketch_index_report_free>;
using EstimateResult = Owned<misketch_estimate_result, misketch_estimate_result_free>;
using SearchResult = List<misketch_search_result, misketch_search_result_free, &misketch_search_result::hits,
                          &misketch_search_result::hit_count>;
using AugmentReport = List<misketch_augment_report, misketch_augment_report_free,
                           &misketch_augment_report::added, &misketch_augment_report::added_count>;

namespace detail {

template <class F, class... Args> void call(F function, Args... args) {
    misketch_error *raw = nullptr;
    const misketch_status status = function(args..., &raw);
    const Owned<misketch_error, misketch_error_free> error(raw);
    if (status == MISKETCH_NO_ESTIMATE) throw NoEstimate(misketch_error_message(raw));
    if (status != MISKETCH_OK) throw Error(status, misketch_error_message(raw));
}

template <class Out, class F, class... Args> Out make(F function, Args... args) {
    Out out{};
    call(function, args..., &out);
    return out;
}

/// C would see only the part before a NUL, and so another name than the one given.
inline const char *c(const std::string &text) {
    if (text.find('\0') == std::string::npos) return text.c_str();
    throw Error(MISKETCH_INVALID_ARGUMENT, "a name, path or option holds a NUL character");
}

template <class Range, class F> auto map(const Range &items, F convert) {
    std::vector<decltype(convert(*std::begin(items)))> converted;
    for (const auto &item : items) converted.push_back(convert(item));
    return converted;
}

template <class Pairs> std::vector<misketch_option> pairs(const Pairs &options) {
    return map(options,
               [](const auto &option) { return misketch_option{c(option.first), c(option.second)}; });
}

template <class T> constexpr misketch_storage storage() {
    static_assert(std::is_arithmetic_v<T> && (sizeof(T) == 4 || sizeof(T) == 8),
                  "use numbers of 32 or 64 bits");
    if (std::is_floating_point_v<T>) return sizeof(T) == 8 ? MISKETCH_F64 : MISKETCH_F32;
    if (std::is_signed_v<T>) return sizeof(T) == 8 ? MISKETCH_I64 : MISKETCH_I32;
    return sizeof(T) == 8 ? MISKETCH_U64 : MISKETCH_U32;
}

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

    /// Numbers from an array of numbers, or labels from an array of strings, where nullptr is missing.
    template <class Array, class T = std::decay_t<decltype(*std::data(std::declval<const Array &>()))>>
    Column(const Array &values) : raw_(misketch_numbers(nullptr, std::size(values))) {
        if constexpr (std::is_convertible_v<T, const char *>) {
            raw_ = misketch_text(std::data(values), raw_.rows);
        } else if constexpr (std::is_convertible_v<T, std::string_view>) {
            strings_ =
                detail::map(values, [](std::string_view text) { return text.empty() ? "" : text.data(); });
            lengths_ = detail::map(values, [](std::string_view text) { return text.size(); });
            raw_ = misketch_text(nullptr, raw_.rows);
        } else {
            raw_.storage = detail::storage<T>();
            raw_.values = std::data(values);
        }
    }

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

    /// Vectors from numbers, `width` to a row.
    static Column vectors(Column numbers, std::size_t width) {
        if (width == 0 || numbers.raw_.rows % width != 0 || numbers.raw().missing)
            throw Error(MISKETCH_INVALID_ARGUMENT, "expected whole rows of that width, with no mask yet");
        numbers.raw_.kind = MISKETCH_VECTORS;
        numbers.raw_.rows /= width;
        numbers.raw_.width = width;
        return numbers;
    }

    /// The same column, missing wherever `mask`, of one byte a row, is not 0. It keeps the mask.
    Column missing(std::vector<std::uint8_t> mask) const {
        if (mask.size() != raw_.rows)
            throw Error(MISKETCH_INVALID_ARGUMENT, "expected a mask of one byte a row");
        Column masked = *this;
        masked.mask_ = std::move(mask);
        return masked;
    }

    /// The C form, valid while this object lives.
    misketch_column raw() const noexcept {
        misketch_column column = raw_;
        if (!strings_.empty()) column.values = strings_.data(), column.lengths = lengths_.data();
        if (!mask_.empty()) column.missing = mask_.data();
        return column;
    }

private:
    template <class Array> Column(std::shared_ptr<const Array> kept, std::nullptr_t) : Column(*kept) {
        kept_ = std::move(kept);
    }

    std::shared_ptr<const void> kept_;
    misketch_column raw_;
    std::vector<const char *> strings_;
    std::vector<std::size_t> lengths_;
    std::vector<std::uint8_t> mask_;
};

/// The parts of a key, or one column for each feature.
using Columns = std::vector<Column>;

namespace detail {
inline std::vector<misketch_column> raw(const Columns &columns) {
    return map(columns, std::mem_fn(&Column::raw));
}
} // namespace detail

} // namespace misketch

#endif // MISKETCH_BASE_HPP
