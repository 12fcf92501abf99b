// What follows for an input iterator from its `*`, its `++` and its position.
#ifndef MYRMEX_ITERATOR_HPP
#define MYRMEX_ITERATOR_HPP

#include <cstddef>
#include <iterator>

namespace myrmex::detail {

template <class Self, class Value> class InputIterator {
public:
    using iterator_category = std::input_iterator_tag;
    using value_type = Value;
    using difference_type = std::ptrdiff_t;
    using pointer = const Value *;
    using reference = const Value &;

    pointer operator->() const { return &*static_cast<const Self &>(*this); }

    friend Self operator++(Self &iterator, int) {
        Self before = iterator;
        ++iterator;
        return before;
    }
    friend bool operator==(const Self &left, const Self &right) noexcept { return left.meets(right); }
    friend bool operator!=(const Self &left, const Self &right) noexcept { return !left.meets(right); }

private:
    bool meets(const Self &other) const noexcept { return static_cast<const Self &>(*this).at() == other.at(); }
};

} // namespace myrmex::detail

#endif
