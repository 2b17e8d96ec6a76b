// How the sources of a scalar law's fields depend on each other.
#pragma once

#include "host/reference/sampler.hpp"

namespace fluxmarch {

// Whether the source or the diffusivity of this field depends on another.
bool depends_on_others(const Equation& equation, int field);

// d source / d field, for the sources that use a field other than their own.
class SourceJacobian {
public:
    struct Block {
        int row;
        int column;
        Expression derivative;
    };

    explicit SourceJacobian(const Case& description);

    const List<Block>& blocks() const { return blocks_; }
    bool has_row(int field) const;
    bool depends_on(int field) const;
    // A bound on the stiffness of a field's source that does not depend on the units of the fields.
    Expression stiffness(int field) const;
    // Over a cell of the mesh's own order, as its source is. 0 where it is not finite.
    double mean(const Block& block, Index cell, const FieldValues& q) const;

    // Those of the fields that make up a sum whose source is the same at any state, as A + B under A <-> B.
    List<int> conserved_among(const List<int>& fields) const { return dependent_among(fields, true); }
    // Those of the fields that can be raised together with no change to any source.
    List<int> unfelt_among(const List<int>& fields) const { return dependent_among(fields, false); }

private:
    List<int> dependent_among(const List<int>& fields, bool by_rows) const;

    const Case& case_;
    reference::Sampler sampler_;
    List<Block> blocks_;
};

}  // namespace fluxmarch
