// The part of misketch.hpp for errors and ownership.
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
#include <optional>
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

/// For an implementation of yours to throw: `option` must be `expected`, such as "a number above 0".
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
using ForwardResult = List<misketch_forward_result, misketch_forward_result_free,
                           &misketch_forward_result::steps, &misketch_forward_result::step_count>;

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

inline const char *c_or_null(const std::string &text) { return text.empty() ? nullptr : c(text); }

template <class Range, class F> auto map(const Range &items, F convert) {
    std::vector<decltype(convert(*std::begin(items)))> converted;
    for (const auto &item : items) converted.push_back(convert(item));
    return converted;
}

template <class Pairs> std::vector<misketch_option> pairs(const Pairs &options) {
    return map(options,
               [](const auto &option) { return misketch_option{c(option.first), c(option.second)}; });
}

inline std::string text(misketch_bytes *raw) {
    const Bytes bytes(raw);
    return {bytes->data, bytes->data + bytes->length};
}

/// A C options struct that starts with its defaults.
template <class T> struct Defaults : T {
    Defaults() noexcept : T{} { this->struct_size = sizeof(T); }
};

/// Whether `Use<T>` is a type.
template <template <class> class Use, class T, class = void> inline constexpr bool has = false;
template <template <class> class Use, class T> inline constexpr bool has<Use, T, std::void_t<Use<T>>> = true;

template <class T> inline constexpr bool is_optional = false;
template <class T> inline constexpr bool is_optional<std::optional<T>> = true;

} // namespace detail

} // namespace misketch

// A program that includes only this part gets Column too.
#include "misketch_column.hpp"

#endif // MISKETCH_BASE_HPP
