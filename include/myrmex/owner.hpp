// What programs and solvers have in common: a handle with callbacks and options. Each call holds a share in both, and
// touches the C++ object no more once it has begun. So the object may be closed, moved or destroyed while a call runs.
#ifndef MYRMEX_OWNER_HPP
#define MYRMEX_OWNER_HPP

#include "callbacks.hpp"
#include "model.hpp"
#include "options.hpp"
#include "script.hpp"

namespace myrmex::detail {

/// The C functions that exist for both kinds of handle.
template <class Handle> struct Functions;

template <> struct Functions<myrmex_program> {
    static constexpr const char *name = "program";
    static auto release() { return myrmex_program_free; }
    static auto set() { return myrmex_program_set; }
    static auto get() { return myrmex_program_get; }
    static auto cancel() { return myrmex_program_cancel; }
    static auto clear_cancel() { return myrmex_program_clear_cancel; }
    static auto on_poll() { return myrmex_program_on_poll; }
    static auto on_warning() { return myrmex_program_on_warning; }
    static auto atom() { return myrmex_program_atom_from_nodes; }
    static auto terms_of() { return myrmex_program_terms_of; }
};

template <> struct Functions<myrmex_solver> {
    static constexpr const char *name = "solver";
    static auto release() { return myrmex_solver_free; }
    static auto set() { return myrmex_solver_set; }
    static auto get() { return myrmex_solver_get; }
    static auto cancel() { return myrmex_solver_cancel; }
    static auto clear_cancel() { return myrmex_solver_clear_cancel; }
    static auto on_poll() { return myrmex_solver_on_poll; }
    static auto on_warning() { return myrmex_solver_on_warning; }
    static auto atom() { return myrmex_solver_atom_from_nodes; }
    static auto terms_of() { return myrmex_solver_terms_of; }
};

struct Listeners {
    Callback<> poll;
    Callback<const Diagnostic &> warning;
    Callback<const Iteration &> iteration;
    /// By language. The one without is for all others.
    std::map<std::optional<std::string>, Callback<Script &>> scripts;
};

/// The settings that a range of minimal or maximal models replaces while it is in use.
struct Enumeration {
    std::string mode;
    std::optional<std::vector<myrmex_literal>> projection;
};

template <class Handle> struct Core {
    std::shared_ptr<Carrier> carrier;
    /// Whether it was closed, or has an overtaken model. Until then, a loop over models needs no lock.
    std::atomic<bool> is_disturbed{false};
    /// Guards what follows, and the texts and arrays that the handle lends until its next call. No code of the host
    /// runs under it.
    std::mutex mutex;
    std::shared_ptr<Handle> handle;
    Listeners listeners;
    /// Of a program: the group in use.
    std::optional<std::string> group;
    /// Of a solver: a model that came together with an exception, and waits for the next call.
    std::optional<Model> overtaken;
    /// Of a solver: held while the failed assumptions are found and copied, which may run callbacks.
    std::atomic<bool> is_finding_failed{false};
    /// Of a solver: its program's core, whose listener it may call while another thread closes the program.
    std::shared_ptr<void> program;
    /// Of a solver. Its propagators share it.
    std::shared_ptr<Thrown> thrown = std::make_shared<Thrown>();
    /// Of a solver: whether its program had a listener for warnings.
    bool warns_program = false;
    /// Of a solver: what the host has set, and what a range has put in its place. Until then, `own` lacks the mode.
    Enumeration own;
    std::shared_ptr<const Enumeration> replacement;

    bool is_open() {
        std::lock_guard<std::mutex> lock(mutex);
        return handle != nullptr;
    }

    template <class Member> auto listener(Member member) {
        std::lock_guard<std::mutex> lock(mutex);
        return listeners.*member;
    }

    static bool poll(void *user) noexcept {
        auto &core = *static_cast<Core *>(user);
        return core.carrier->guard([&] { return core.listener(&Listeners::poll).run(); });
    }
    static void warn(const myrmex_diagnostic *raw, void *user) noexcept {
        auto &core = *static_cast<Core *>(user);
        core.carrier->guard([&] { return core.listener(&Listeners::warning).run(convert(*raw)); });
    }
    static bool iterate(const myrmex_iteration *raw, void *user) noexcept {
        auto &core = *static_cast<Core *>(user);
        return core.carrier->guard([&] { return core.listener(&Listeners::iteration).run(convert(*raw)); });
    }
};

/// The use of an open program or solver.
template <class Handle> class Use {
public:
    explicit Use(std::shared_ptr<Core<Handle>> core) : core_(std::move(core)) {
        if (core_) {
            std::lock_guard<std::mutex> lock(core_->mutex);
            handle_ = core_->handle;
        }
        if (!handle_) refuse();
    }
    // No move, which would leave a use without its object.
    Use(const Use &) = default;
    Use &operator=(const Use &) = default;

    [[noreturn]] void refuse() const {
        const char *cause = core_ ? " was closed or destroyed" : " was moved from";
        throw Error(Status::Handle, std::string("the ") + Functions<Handle>::name + cause);
    }

    Core<Handle> &core() const noexcept { return *core_; }
    const std::shared_ptr<Core<Handle>> &shared_core() const noexcept { return core_; }
    Handle *handle() const noexcept { return handle_.get(); }
    std::unique_lock<std::mutex> lock() const { return std::unique_lock<std::mutex>(core_->mutex); }

    void finish(myrmex_status status) const {
        core_->carrier->deliver();
        if (status == MYRMEX_ERROR_FUNCTION) {
            if (std::exception_ptr exception = core_->thrown->take()) std::rethrow_exception(exception);
        }
        check(status);
    }
    template <class Function, class... Inputs> void run(Function function, Inputs... inputs) const {
        finish(function(handle(), inputs...));
    }
    template <class Output, class Function, class... Inputs> Output get(Function function, Inputs... inputs) const {
        Output output{};
        run(function, inputs..., &output);
        return output;
    }
    /// For an output that is a new handle, or null. It is freed if a callback has thrown.
    template <class Made, class Function, class... Inputs>
    auto make(myrmex_status (*release)(Made *), Function function, Inputs... inputs) const {
        Made *output = nullptr;
        myrmex_status status = function(handle(), inputs..., &output);
        std::unique_ptr<Made, myrmex_status (*)(Made *)> made(output, release);
        finish(status);
        return made;
    }

private:
    std::shared_ptr<Core<Handle>> core_;
    std::shared_ptr<Handle> handle_;
};

template <class Self, class Handle> class Owner {
    using C = Functions<Handle>;

public:
    /// Frees it now, as the destructor does: from any thread, or from its own callback. A running call is cancelled,
    /// and later ones throw. Closing twice is fine.
    void close() noexcept {
        if (!core_) return;
        // Dropping a listener may destroy this very object.
        std::shared_ptr<Core<Handle>> core = core_;
        std::unique_lock<std::mutex> lock(core->mutex);
        std::shared_ptr<Handle> handle = std::move(core->handle);
        Listeners listeners = std::exchange(core->listeners, {});
        core->overtaken.reset();
        core->is_disturbed = true;
        lock.unlock();
        if (handle.use_count() > 1) C::cancel()(handle.get());
    }

    /// Whether it is neither closed nor moved from.
    bool is_open() const noexcept { return core_ && core_->is_open(); }

    /// Sets an option. `myrmex::options()` lists those of a solver.
    Self &set(std::string_view key, const OptionValue &value) {
        Use<Handle> in = use();
        auto lock = in.lock();
        check(C::set()(in.handle(), terminated(key).c_str(), value.str().c_str()));
        return self();
    }
    std::string get(std::string_view key) const {
        Use<Handle> in = use();
        auto lock = in.lock();
        return detail::get<const char *>(C::get(), in.handle(), terminated(key).c_str());
    }

    /// Stops the running call, and later ones until `clear_cancel()`. From any thread, but not from a signal handler.
    void cancel() { use().run(C::cancel()); }
    void clear_cancel() { use().run(C::clear_cancel()); }

    /// Sets what is called every few milliseconds of work.
    Self &on_poll(Callback<> callback) {
        Use<Handle> in = use();
        auto lock = in.lock();
        register_poll(in, callback || in.core().listeners.warning);
        std::swap(in.core().listeners.poll, callback);
        return self();
    }

    /// Sets what receives each warning. Its result is ignored. A program's also serves its solvers that have none.
    Self &on_warning(Callback<const Diagnostic &> callback) {
        Use<Handle> in = use();
        auto lock = in.lock();
        // Only a poll can stop the call after a warning's callback has thrown.
        register_poll(in, callback || in.core().listeners.poll);
        check(C::on_warning()(in.handle(), callback ? &Core<Handle>::warn : nullptr, &in.core()));
        std::swap(in.core().listeners.warning, callback);
        return self();
    }

    /// The literal of an atom, or of its negation. Asking changes nothing about the program.
    Literal literal(const AnyLiteral &given) const {
        auto of_term = [&](const TermLiteral &term) {
            Nodes nodes = term.atom.nodes();
            Literal atom(use().template get<myrmex_literal>(C::atom(), nodes.items, nodes.count));
            return term.is_negative ? !atom : atom;
        };
        return given.visit([](Literal own) { return own; }, of_term);
    }
    /// The other way. An atom without a name is the empty tuple.
    TermLiteral term_of(Literal given) const {
        myrmex_literal number = given.value();
        auto terms = take_terms(use().template get<myrmex_terms *>(C::terms_of(), &number, std::size_t{1}));
        return {terms.front(), given.is_negative()};
    }

    Footprint footprint() const { return footprint_of(use().handle()); }

protected:
    Owner() = default;
    Owner(Owner &&) noexcept = default;
    Owner &operator=(Owner &&other) noexcept {
        Owner replaced(std::move(other));
        core_.swap(replaced.core_);
        return *this;
    }
    ~Owner() { close(); }

    void adopt(Handle *handle, std::shared_ptr<Carrier> carrier) {
        std::shared_ptr<Handle> shared = share(handle, C::release());
        core_ = std::make_shared<Core<Handle>>();
        core_->handle = std::move(shared);
        core_->carrier = std::move(carrier);
    }

    Use<Handle> use() const { return Use<Handle>(core_); }
    Self &self() noexcept { return static_cast<Self &>(*this); }

    std::shared_ptr<Core<Handle>> core_;

    static void register_poll(const Use<Handle> &in, bool is_wanted) {
        is_wanted = is_wanted || in.core().warns_program;
        check(C::on_poll()(in.handle(), is_wanted ? &Core<Handle>::poll : nullptr, &in.core()));
    }
};

} // namespace myrmex::detail

#endif
