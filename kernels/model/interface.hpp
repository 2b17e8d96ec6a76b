#pragma once

namespace fluxmarch {

// The base of a class that is used through its virtual functions, and so is never copied.
class Interface {
public:
    Interface() = default;
    Interface(const Interface&) = delete;
    Interface& operator=(const Interface&) = delete;
    virtual ~Interface() = default;
};

}  // namespace fluxmarch
