#pragma once

#include <numeric>

#include "kernels/model/face_mesh.hpp"
#include "kernels/model/part.hpp"
#include "kernels/model/problem.hpp"
#include "kernels/portable/loop.hpp"

namespace fluxmarch {

// The corners at each class of vertices.
struct VertexLists {
    List<Id> first{0};
    List<Id> corners;
    List<Id> cells;
    // Of each vertex's class.
    List<Id> numbers;
    // For each class, the mean way from it to the centres of its cells.
    List<Point> mean_offsets;
    // For each of the StepClasses, or else for all cells: how many numbers its cells and those of earlier ones take.
    List<Id> counts_of_classes;

    VertexLists(const Executor& executor, const Problem& problem)
        : numbers(List<Id>::filled(problem.mesh->vertices.count(), no_id)), mesh(*problem.mesh) {
        const Part* const part = problem.part.get();
        const StepClasses* const classes = problem.step_classes.get();
        for (int step_class = 0; step_class < (classes != nullptr ? classes->count() : 1); ++step_class) {
            for (Id cell = 0; cell < mesh.cells.count(); ++cell) {
                if (classes == nullptr || classes->of(cell) == step_class) {
                    count_corners(cell);
                }
            }
            counts_of_classes.push_back(vertex_count());
        }
        std::partial_sum(first.begin(), first.end(), first.begin());
        corners = cells = List<Id>::filled(first.back());
        List<Id> next = first;
        for (Id number = 0; number < mesh.cells.count(); ++number) {
            // A part adds up in the order of the whole mesh, and so gets the same bits.
            const Id cell = part != nullptr ? part->whole_order[number] : number;
            for (Id corner = mesh.cells.first[cell]; corner < mesh.cells.first[cell + 1]; ++corner) {
                const Id entry = next[number_of(corner)]++;
                corners[entry] = corner;
                cells[entry] = cell;
            }
        }
        mean_offsets = List<Point>::filled(first.count() - 1);
        for_each_on_host(executor, mean_offsets.count(), [&](Index number) {
            Point sum{};
            for (Id entry = first[number]; entry < first[number + 1]; ++entry) {
                sum = sum + offset(cells[entry], corners[entry]);
            }
            mean_offsets[number] = (1.0 / (first[number + 1] - first[number])) * sum;
        });
    }

    Id vertex_count() const { return first.count() - 1; }
    Id corner_count(Id vertex) const { return first[vertex + 1] - first[vertex]; }
    Id number_of(Id corner) const { return numbers[mesh.cells.corners[corner]]; }
    Point offset(Id cell, Id corner) const { return mesh.centres[cell] - mesh.vertices[mesh.cells.corners[corner]]; }
    Point arm(Id cell, Id corner) const { return mean_offsets[number_of(corner)] - offset(cell, corner); }

    // The sum of squares of the ways to all cells that share a vertex with this one.
    Matrix<double> fit_matrix(Id cell) const {
        Matrix<double> matrix{};
        for (Id corner = mesh.cells.first[cell]; corner < mesh.cells.first[cell + 1]; ++corner) {
            const Point own = offset(cell, corner);
            for (Id entry = first[number_of(corner)]; entry < first[number_of(corner) + 1]; ++entry) {
                add_square(matrix, 1.0, offset(cells[entry], corners[entry]) - own);
            }
        }
        return matrix;
    }

    const FaceMesh& mesh;

private:
    void count_corners(Id cell) {
        for (const Id vertex : mesh.cells[cell]) {
            Id& number = numbers[mesh.vertex_classes[vertex]];
            if (number == no_id) {
                number = vertex_count();
                first.push_back(0);
            }
            numbers[vertex] = number;
            ++first[number + 1];
        }
    }
};

}  // namespace fluxmarch
