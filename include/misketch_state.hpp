// The part of misketch.hpp that stores an aggregator's state as bytes.
// Licence: MIT OR Apache-2.0.
#ifndef MISKETCH_STATE_HPP
#define MISKETCH_STATE_HPP

#include <cstring>
#include <tuple>

#include "misketch_base.hpp"

namespace misketch {

namespace detail {

template <class T> using Fields = decltype(std::declval<T &>().fields());
template <class T> using TupleSize = decltype(std::tuple_size<T>::value);
template <class T> using MappedType = typename T::mapped_type;
template <class T> using Clear = decltype(std::declval<T &>().clear());

/// Appends `value`. A number is its own bytes, and a container is a count of 64 bits and then its items.
template <class T> void save(const T &value, std::string &bytes) {
    if constexpr (std::is_arithmetic_v<T>) {
        static_assert(sizeof value <= 8, "a state holds numbers of at most 64 bits");
        bytes.append(reinterpret_cast<const char *>(&value), sizeof value);
    } else if constexpr (has<Fields, T>) {
        // One `fields` serves for saving and for loading. Nothing is written through it here.
        save(const_cast<T &>(value).fields(), bytes);
    } else if constexpr (is_optional<T>) {
        save(value.has_value(), bytes);
        if (value) save(*value, bytes);
    } else if constexpr (has<TupleSize, T>) {
        std::apply([&](const auto &...parts) { (detail::save(parts, bytes), ...); }, value);
    } else {
        static_assert(has<Clear, T>,
                      "a state is made of numbers, strings, containers, optionals, tuples, and "
                      "structs that have `auto fields() { return std::tie(...); }`");
        save(static_cast<std::uint64_t>(value.size()), bytes);
        for (const typename T::value_type &item : value) detail::save(item, bytes);
    }
}

/// Reads what `save` wrote. The bytes may come from a damaged file.
class Loader {
public:
    template <class T> static T whole(std::string_view bytes) {
        Loader loader(bytes);
        T value = loader.next<T>();
        require(loader.rest_.empty());
        return value;
    }

private:
    explicit Loader(std::string_view bytes) : rest_(bytes) {}

    static void require(bool sound) {
        if (!sound)
            throw std::runtime_error("a stored state is damaged, or is not of this aggregator's type");
    }

    template <class T> T next() {
        T value{};
        load(value);
        return value;
    }

    template <class T> void load(T &value) {
        if constexpr (std::is_same_v<T, bool>) {
            const auto byte = next<std::uint8_t>();
            require(byte <= 1);
            value = byte == 1;
        } else if constexpr (std::is_arithmetic_v<T>) {
            require(rest_.size() >= sizeof value);
            std::memcpy(&value, rest_.data(), sizeof value);
            rest_.remove_prefix(sizeof value);
        } else if constexpr (has<Fields, T>) {
            auto fields = value.fields();
            static_assert(!std::is_default_constructible_v<decltype(fields)>,
                          "`fields` must return std::tie(...)");
            load(fields);
        } else if constexpr (is_optional<T>) {
            value = next<bool>() ? T(next<typename T::value_type>()) : T();
        } else if constexpr (has<TupleSize, T>) {
            std::apply([&](auto &...parts) { (this->load(parts), ...); }, value);
        } else {
            auto count = next<std::uint64_t>();
            require(count <= rest_.size());
            for (value.clear(); count > 0; count--) {
                if constexpr (has<MappedType, T>)
                    value.insert(value.end(), next<std::pair<typename T::key_type, MappedType<T>>>());
                else
                    value.insert(value.end(), next<typename T::value_type>());
            }
        }
    }

    std::string_view rest_;
};

} // namespace detail

} // namespace misketch

#endif // MISKETCH_STATE_HPP
