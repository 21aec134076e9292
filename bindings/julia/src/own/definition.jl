# What the four kinds of implementation share when they are written in Julia: options, and being added to a registry.

const OptionValue = Union{Integer,AbstractFloat,AbstractString,Symbol}

struct Option
    name::Symbol
    default::OptionValue
    description::String
end

Option(name, (default, description)::Pair{<:OptionValue,<:AbstractString}) = Option(Symbol(name), default, description)
Option(name, default::OptionValue) = Option(Symbol(name), default, "")
Option(name, default) = throw(ArgumentError(
    "expected a number, a boolean, a string or a symbol as the default of the option $name, found $(repr(default))"))

struct InvalidOption <: Exception
    position::Int
    expected::String
end

# The value of an option has the type of its default.
function parse_option(default, text, position)
    default isa AbstractString && return text
    default isa Symbol && return Symbol(text)
    value = tryparse(typeof(default), text)
    is_absent(value) || return value
    throw(InvalidOption(position, default isa Bool ? "true or false" :
        default isa Integer ? "a whole number that fits in $(typeof(default))" : "a number"))
end

struct Definition
    # Takes the options as keywords, and makes what the callbacks work with.
    configure::Any
    options::Vector{Option}
end

# A type gets its options when an object is made, and a function at each call.
with_options(T::Type; options...) = T(; options...)
with_options(f; options...) = (arguments...) -> f(arguments...; options...)

function create(user_data::Ptr{Cvoid}, texts::Ptr{Ptr{UInt8}}, state::Ptr{Ptr{Cvoid}}, reply::Reply)
    return answer(reply, user_data) do definition
        options = [option.name => parse_option(option.default, unsafe_string(unsafe_load(texts, at)), at)
                   for (at, option) in enumerate(definition.options)]
        unsafe_store!(state, root(definition.configure(; options...)))
    end
end

# Adds an implementation, or replaces one that was added this way. `add(handle, shared)` gives the library a
# definition that has the fields `shared`, and callbacks whose state is what `configure` returns.
function define!(add, registry::Registry, role::Symbol, name, configure; description="", options=NamedTuple())
    definition = Definition(configure, [Option(option, default) for (option, default) in pairs(options)])
    # Rooting waits for its turn, because it is what makes other calls take turns.
    user_data = in_turn(() -> root(definition), true)
    return extend!(registry, (role, string(name))) do handle
        keeping() do keep
            declared = [C.misketch_option_info(c_text(keep, option.name), c_text(keep, option.default),
                c_text(keep, option.description)) for option in definition.options]
            add(handle, (; name=c_text(keep, name), description=c_text(keep, description),
                options=pin(keep, declared), option_count=length(declared), user_data, destroy=c_unroot(),
                create=@cfunction(create, Int32, (Ptr{Cvoid}, Ptr{Ptr{UInt8}}, Ptr{Ptr{Cvoid}}, Ptr{C.misketch_reply}))))
        end
    end
end
