// Lambdas as callbacks, and the way of their exceptions across C: caught where C calls back, kept for the calling
// thread, and thrown again once the call of the C API has returned.
#ifndef MYRMEX_CALLBACKS_HPP
#define MYRMEX_CALLBACKS_HPP

#include <atomic>
#include <cstring>
#include <exception>
#include <map>
#include <mutex>
#include <thread>

#include "term.hpp"

namespace myrmex {

/// Named numbers. Counts are exact up to 2^53.
using Figures = std::map<std::string, double>;

/// An engine's latest iteration: a restart of cdcl, a colony of aco, a proposal of mfc and samc.
struct Iteration {
    /// Counted from 1.
    std::uint64_t number = 0;
    /// The engine's own measure of this iteration's candidate, and the best so far.
    double score = 0, best_score = 0;
    /// The time that the solver's calls have taken so far.
    double seconds = 0;
    Figures details;
    /// The scores of the ants of a colony, or of parallel chains.
    std::vector<double> member_scores;
    /// While costs are minimised: no model is cheaper than the first, and the best so far costs the second.
    std::vector<std::int64_t> lower_bounds, upper_bounds;
};

/// Holds anything that can be called with these arguments, also what can only be moved. It returns false to stop, or
/// true or nothing to go on. `nullptr` is no callback.
template <class... Arguments> class Callback {
public:
    Callback(std::nullptr_t = nullptr) noexcept {}

    template <class Function, std::enable_if_t<std::is_invocable_v<Function &, Arguments...>, int> = 0>
    Callback(Function function) {
        if constexpr (std::is_pointer_v<Function> || std::is_assignable_v<Function &, std::nullptr_t>) {
            if (!function) return;
        }
        held_ = std::make_shared<Function>(std::move(function));
        call_ = [](void *held, Arguments... arguments) {
            Function &callee = *static_cast<Function *>(held);
            if constexpr (std::is_void_v<std::invoke_result_t<Function &, Arguments...>>) {
                return std::invoke(callee, arguments...), true;
            } else {
                return static_cast<bool>(std::invoke(callee, arguments...));
            }
        };
    }

    explicit operator bool() const noexcept { return held_ != nullptr; }
    /// Whether to go on.
    bool run(Arguments... arguments) const { return !held_ || call_(held_.get(), arguments...); }

private:
    std::shared_ptr<void> held_;
    bool (*call_)(void *, Arguments...) = nullptr;
};

namespace detail {

inline Figures convert(Array<myrmex_figure> raw) {
    Figures figures;
    for (const myrmex_figure &figure : raw) figures.emplace(figure.key, figure.value);
    return figures;
}

inline Iteration convert(const myrmex_iteration &given) {
    // An older library fills fewer fields.
    myrmex_iteration raw{};
    std::memcpy(&raw, &given, given.size < sizeof raw ? given.size : sizeof raw);
    return {raw.number,
            raw.score,
            raw.best_score,
            raw.seconds,
            convert(Array<myrmex_figure>{raw.details, raw.detail_count}),
            Array<double>{raw.member_scores, raw.member_count}.copy(),
            Array<std::int64_t>{raw.lower_bounds, raw.lower_count}.copy(),
            Array<std::int64_t>{raw.upper_bounds, raw.upper_count}.copy()};
}

/// The exceptions that are on their way, at most one for each thread. A program, its copies and their solvers share one
/// carrier, as they share host functions. A thread_local would not do: each DLL of a host may have its own.
class Carrier {
public:
    /// Runs the body of a callback. It gives false if that throws, or if an earlier callback of this call has thrown.
    template <class Body> bool guard(Body body) noexcept {
        try {
            return !is_loaded() && body();
        } catch (...) {
            std::lock_guard<std::mutex> lock(mutex_);
            waiting_.emplace(std::this_thread::get_id(), std::current_exception());
            is_empty_ = false;
            return false;
        }
    }

    bool is_loaded() {
        if (is_empty_) return false;
        std::lock_guard<std::mutex> lock(mutex_);
        return waiting_.count(std::this_thread::get_id()) > 0;
    }

    void deliver() {
        if (!is_loaded()) return;
        std::unique_lock<std::mutex> lock(mutex_);
        auto entry = waiting_.extract(std::this_thread::get_id());
        is_empty_ = waiting_.empty();
        lock.unlock();
        std::rethrow_exception(entry.mapped());
    }

private:
    std::mutex mutex_;
    std::map<std::thread::id, std::exception_ptr> waiting_;
    std::atomic<bool> is_empty_{true};
};

/// What a solver's propagators have thrown first, on whichever thread. It waits for the call that fails of it.
class Thrown {
public:
    void keep(std::exception_ptr exception) {
        std::lock_guard<std::mutex> lock(mutex_);
        if (!waiting_) waiting_ = std::move(exception);
    }
    std::exception_ptr take() {
        std::lock_guard<std::mutex> lock(mutex_);
        return std::exchange(waiting_, nullptr);
    }

private:
    std::mutex mutex_;
    std::exception_ptr waiting_;
};

/// A host function. The library owns it, because copies and solvers take it along.
template <class Function> struct HostFunction {
    Function function;
    std::shared_ptr<Carrier> carrier;

    static bool evaluate(myrmex_call *call, const char *name, const myrmex_node *nodes, std::size_t node_count,
                         std::size_t, void *user) noexcept {
        auto &self = *static_cast<HostFunction *>(user);
        return self.carrier->guard([&] {
            std::vector<Term> results;
            try {
                results = as_terms(self.function(std::string(name), copy_terms({nodes, node_count})));
            } catch (const std::exception &error) {
                // For other threads that wait for the same grounding.
                myrmex_call_fail(call, error.what());
                throw;
            }
            // Terms that the library refuses are best reported with the place of the call.
            std::vector<myrmex_node> all = join(results);
            if (myrmex_call_add_results(call, all.data(), all.size()) == MYRMEX_OK) return true;
            myrmex_call_fail(call, std::string(myrmex_last_error()).c_str());
            return false;
        });
    }

    static void release(void *user) noexcept { delete static_cast<HostFunction *>(user); }

    static std::vector<Term> as_terms(Term term) { return {std::move(term)}; }
    static std::vector<Term> as_terms(std::vector<Term> terms) { return terms; }
};

template <class Function> void refuse_null(const Function &function) {
    if constexpr (std::is_pointer_v<Function>) {
        if (!function) throw Error(Status::Argument, "the host function is a null pointer");
    }
}

/// A function of the arguments alone, as one that gets its name too.
template <class Function> auto ignoring_name(Function function) {
    refuse_null(function);
    return [inner = std::move(function)](const std::string &, const std::vector<Term> &arguments) mutable {
        return inner(arguments);
    };
}

/// Hands a host function to a program, or to the call of a script.
template <class Define, class Handle, class Function>
void define_function(Define define, Handle *handle, const char *name, Function function,
                     std::shared_ptr<Carrier> carrier) {
    using Held = HostFunction<Function>;
    refuse_null(function);
    std::unique_ptr<Held> held(new Held{std::move(function), std::move(carrier)});
    check(define(handle, name, Held::evaluate, Held::release, held.get()));
    static_cast<void>(held.release());
}

} // namespace detail
} // namespace myrmex

#endif
