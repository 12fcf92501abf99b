// A `#script`, as its handler gets it.
#ifndef MYRMEX_SCRIPT_HPP
#define MYRMEX_SCRIPT_HPP

#include "callbacks.hpp"

namespace myrmex {

/// `#script (language) code #end.` It lasts for the call of its handler.
class Script {
public:
    std::string language, code;
    /// Where it starts.
    std::string file;
    std::uint32_t line;

    Script(const Script &) = delete;
    Script &operator=(const Script &) = delete;

    /// As those of `Program`. They count once all scripts of the text have succeeded.
    template <class Function> Script &define_function(std::string_view name, Function function) {
        return define(detail::terminated(name).c_str(), detail::ignoring_name(std::move(function)));
    }
    template <class Function> Script &define_other_functions(Function function) {
        return define(nullptr, std::move(function));
    }

private:
    friend class Program;

    Script(const char *own_language, const char *own_code, const char *own_file, std::uint32_t own_line,
           myrmex_call *call, std::shared_ptr<detail::Carrier> carrier)
        : language(own_language), code(own_code), file(own_file), line(own_line), call_(call),
          carrier_(std::move(carrier)) {}

    template <class Function> Script &define(const char *name, Function function) {
        detail::define_function(myrmex_call_define_function, call_, name, std::move(function), carrier_);
        return *this;
    }

    myrmex_call *call_;
    std::shared_ptr<detail::Carrier> carrier_;
};

} // namespace myrmex

#endif
