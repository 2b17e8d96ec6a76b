#pragma once
// Named columns of numbers, and named texts. One function of a class both stores and loads it, so the two agree.
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "host/support/spool.hpp"
#include "kernels/numerics/maths/maths.hpp"

namespace fluxmarch {

class Archive {
public:
    bool is_loading = false;
    std::map<std::string, std::vector<double>> columns;
    // Columns that may not fit into memory, in pieces. One that was read is a single piece.
    std::map<std::string, std::vector<SpoolSlice>> long_columns;
    std::map<std::string, std::string> texts;

    bool has(const std::string& name) const { return columns.count(name) > 0; }

    // Appends to the column, or takes its next entry. Whole numbers are exact up to 2^53.
    template <class Number>
    void operator()(const std::string& name, Number& number) {
        if (is_loading) {
            number = static_cast<Number>(columns.at(name).at(taken_[name]++));
        } else {
            columns[name].push_back(static_cast<double>(number));
        }
    }

    void operator()(const std::string& name, CompensatedSum& sum) {
        (*this)(name, sum.high);
        (*this)(name + "_remainder", sum.low);
    }

    void operator()(const std::string& name, std::string& text) {
        if (is_loading) {
            text = texts.at(name);
        } else {
            texts[name] = text;
        }
    }

    void operator()(const std::string& name, std::vector<double>& numbers) {
        resize(name + "_count", numbers);
        std::vector<double>& column = columns[name];
        std::size_t& taken = taken_[name];
        for (double& number : numbers) {
            if (is_loading) {
                number = column.at(taken++);
            } else {
                column.push_back(number);
            }
        }
    }

    // A long column that was left unread gives NaN.
    void operator()(const std::string& name, SpoolSlice& numbers) {
        std::size_t count = numbers.size();
        (*this)(name + "_count", count);
        std::vector<SpoolSlice>& pieces = long_columns[name];
        if (is_loading && pieces.size() > 1) {
            // It has not been through a file.
            numbers = pieces.at(taken_[name]++);
        } else if (is_loading) {
            numbers = pieces.empty() ? SpoolSlice(nullptr, 0, count) : pieces.front().part(taken_[name], count);
            taken_[name] += count;
        } else {
            pieces.push_back(numbers);
        }
    }

    // The length goes to NAME/count, and keep(item) deals with each item.
    template <class Item, class Keep>
    void list(const std::string& name, std::vector<Item>& items, const Keep& keep) {
        resize(name + "/count", items);
        for (Item& item : items) {
            keep(item);
        }
    }

    template <class Item, class Keep>
    void optional(const std::string& name, std::optional<Item>& item, const Keep& keep) {
        std::vector<Item> items(item ? 1 : 0, item.value_or(Item{}));
        list(name, items, keep);
        item = items.empty() ? std::nullopt : std::optional(items.front());
    }

private:
    template <class Item>
    void resize(const std::string& name, std::vector<Item>& items) {
        std::size_t count = items.size();
        (*this)(name, count);
        items.resize(count);
    }

    std::map<std::string, std::size_t> taken_;
};

}  // namespace fluxmarch
