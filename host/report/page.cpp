#include "host/report/page.hpp"

#include <fmt/format.h>

#include "host/plot/markup.hpp"
#include "host/plot/svg.hpp"
#include "host/report/viewer_data.hpp"
#include "host/support/embedded.hpp"

namespace fluxmarch {
namespace {

constexpr std::size_t longest_text = 64 << 10;

constexpr const char* page_head = R"(<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
)";

// The script shows the controls that suit the case.
constexpr const char* viewer_html = R"(<section id="viewer" hidden>
<div class="controls">
<select id="layer" aria-label="Quantity" autocomplete="off"></select>
<select id="plane" aria-label="Plane" autocomplete="off"></select>
<span id="player"><button>Play</button><input type="range" aria-label="Frame" min="0" autocomplete="off"></span>
</div>
<canvas role="img"></canvas>
<div class="controls">
<label><input type="checkbox" id="contours" autocomplete="off">Contours</label>
<label><input type="checkbox" id="mesh" autocomplete="off">Mesh</label>
<label><input type="checkbox" id="schlieren" autocomplete="off">Schlieren</label>
<label><input type="checkbox" id="to-scale" autocomplete="off">To scale</label>
<label><input type="checkbox" id="logarithmic" autocomplete="off">Log</label>
<label>From <input type="number" step="any" id="low" autocomplete="off"></label>
<label>to <input type="number" step="any" id="high" autocomplete="off"></label>
<button id="whole">Zoom out</button>
<button id="save">Save PNG</button>
<small>Drag to zoom in, and point for values.</small>
</div>
</section>
)";

std::string shortened(const std::string& text) {
    return escaped(text.size() > longest_text ? text.substr(0, longest_text) + " [and more]" : text);
}

std::string block_html(const Summary::Block& block) {
    if (block.rows.empty()) {
        return fmt::format("<p>{}{}</p>\n", block.label.empty() ? "" : "<b>" + escaped(block.label) + "</b> ",
                           escaped(block.text));
    }
    std::string html = "<table>\n";
    for (const Names& row : block.rows) {
        html += "<tr>";
        for (std::size_t column = 0; column < row.size(); ++column) {
            html += fmt::format("<{0}{1}>{2}</{0}>", &row == &block.rows.front() ? "th" : "td",
                                block.alignments[column] == '>' ? " class=\"right\"" : "", escaped(row[column]));
        }
        html += "</tr>\n";
    }
    return html + "</table>\n";
}

std::string blocks_html(const Report& report, bool are_leading) {
    std::string html;
    for (const Summary::Block& block : report.summary.blocks) {
        const bool leads = std::count(report.leading_labels.begin(), report.leading_labels.end(), block.label) > 0;
        html += leads == are_leading ? block_html(block) : "";
    }
    return html;
}

std::string data_html(const std::string& json) { return R"(<script type="application/json">)" + json + "</script>"; }

std::string figure_html(const Figure& figure) {
    // A figure shrinks by up to a fifth, if two then fit side by side.
    constexpr double half_a_page = 580;
    const double width = figure.picture.size.x;
    const std::string style = fmt::format("flex: 1 1 {:.0f}px; max-width: min(100%, {:.0f}px)",
                                          std::min(width, std::max(half_a_page, 0.8 * width)), width);
    return fmt::format("<figure id=\"{}\" style=\"{}\"{}>{}<div>{}</div></figure>\n", figure.name, style,
                       figure.repeats_viewer ? " class=\"repeats-viewer\"" : "",
                       figure.picture.readings ? data_html(chart_data(figure.picture)) : "", svg_of(figure.picture));
}

std::string joined(const std::vector<EmbeddedFile>& files) {
    std::string text;
    for (const EmbeddedFile& file : files) {
        text += file.text;
    }
    return text;
}

}  // namespace

std::string page_of(const Report& report, const Warnings& warnings) {
    std::string html =
        fmt::format("{0}{1} -->\n{2}<style>\n{3}</style>\n<title>{1}: {4}</title>\n<h1>{4}</h1>\n", page_opening,
                    report.command, page_head, joined(page_styles()), shortened(report.summary.title));
    for (const std::string& failure : report.failures) {
        html += fmt::format("<p class=\"failure\">Error: {}</p>\n", shortened(failure));
    }
    html += blocks_html(report, true);
    for (const std::string& warning : warnings.all()) {
        html += fmt::format("<p class=\"warning\">Warning: {}</p>\n", escaped(warning.substr(0, 2000)));
    }
    if (!report.viewer.empty()) {
        html += viewer_html + data_html(report.viewer);
    }
    html += "\n<main>\n";
    for (const Figure& figure : report.figures) {
        html += figure_html(figure);
    }
    html += "</main>\n" + blocks_html(report, false);
    if (!report.case_text.empty()) {
        html +=
            fmt::format("<details><summary>The case</summary><pre>{}</pre></details>\n", shortened(report.case_text));
    }
    return html +
           fmt::format("<p><small>Made by <code>fluxmarch {}</code>, version " FLUXMARCH_VERSION
                       ". The plots are also in the folder plots, as SVG.</small></p>\n<div id=\"tip\" hidden></div>\n"
                       "<script>\n\"use strict\";\n{}startPage();\n</script>\n</html>\n",
                       report.command, joined(page_scripts()));
}

}  // namespace fluxmarch
