#include "host/report/page.hpp"

#include <fmt/format.h>

#include "host/plot/markup.hpp"

namespace fluxmarch {
namespace {

constexpr std::size_t longest_text = 64 << 10;

constexpr const char* page_head = R"(<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<style>
body { font: 15px/1.45 sans-serif; color: #222; background: white; max-width: 1200px; margin: 1.5em auto; padding: 0 1em }
h1 { font-size: 1.5em; overflow-wrap: anywhere }
p { margin: 0.3em 0 }
p b { display: inline-block; min-width: 8em }
.failure, .warning { border-left: 4px solid #d55e00; background: #fdf1e8; padding: 0.4em 0.8em; white-space: pre-wrap }
.warning { border-color: #e69f00; background: #fdf7e8 }
table { border-collapse: collapse; margin: 1em 0; font-variant-numeric: tabular-nums }
th, td { padding: 0.15em 0.7em; border-bottom: 1px solid #e4e4e4; text-align: left }
.right { text-align: right }
#player { position: sticky; top: 0; background: white; padding: 0.6em 0; display: flex; gap: 1em; align-items: center }
#player input { width: min(30em, 50vw) }
main { display: flex; flex-wrap: wrap; gap: 1em 2em; margin: 1em 0 }
figure { margin: 0; max-width: 100% }
figure > div > svg { max-width: 100%; height: auto }
pre { background: #f6f6f6; padding: 1em; overflow: auto }
</style>
)";

constexpr const char* player_script = R"(<script>
const slider = document.querySelector("#player input");
const button = document.querySelector("#player button");
let timer = null;
function show() {
  for (const part of document.querySelectorAll("[data-frame]")) part.hidden = part.dataset.frame !== slider.value;
}
function pause() {
  clearInterval(timer);
  timer = null;
  button.textContent = "Play";
}
function advance() {
  slider.value = slider.value === slider.max ? 0 : Number(slider.value) + 1;
  show();
  if (slider.value === slider.max) pause();
}
slider.oninput = () => { pause(); show(); };
button.onclick = () => {
  if (timer !== null) return pause();
  button.textContent = "Pause";
  timer = setInterval(advance, Math.min(600, 5000 / slider.max));
  advance();
};
</script>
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

// Of several, only the last shows at first.
std::string frames_html(const std::vector<std::string>& frames) {
    std::string html;
    for (std::size_t frame = 0; frame < frames.size(); ++frame) {
        html += fmt::format("<div{}{}>{}</div>", frames.size() > 1 ? fmt::format(" data-frame=\"{}\"", frame) : "",
                            frame + 1 < frames.size() ? " hidden" : "", frames[frame]);
    }
    return html;
}

std::string player_html(const Names& labels) {
    Names texts;
    for (const std::string& label : labels) {
        texts.push_back(escaped(label));
    }
    return fmt::format(R"(<div id="player"><button>Play</button><input type="range" aria-label="Frame" )"
                       R"(autocomplete="off" min="0" max="{0}" value="{0}">{1}</div>)",
                       labels.size() - 1, frames_html(texts));
}

}  // namespace

std::string page_of(const Report& report, const Warnings& warnings) {
    std::string html =
        fmt::format("{}{} -->\n{}<title>{}: {}</title>\n<h1>{}</h1>\n", page_opening, report.command, page_head,
                    report.command, shortened(report.summary.title), shortened(report.summary.title));
    for (const std::string& failure : report.failures) {
        html += fmt::format("<p class=\"failure\">Error: {}</p>\n", shortened(failure));
    }
    for (const Summary::Block& block : report.summary.blocks) {
        html += block_html(block);
    }
    for (const std::string& warning : warnings.all()) {
        html += fmt::format("<p class=\"warning\">Warning: {}</p>\n", escaped(warning.substr(0, 2000)));
    }
    const bool has_player = report.frame_labels.size() > 1;
    html += (has_player ? player_html(report.frame_labels) : "") + "\n<main>\n";
    for (const Figure& figure : report.figures) {
        html += fmt::format("<figure id=\"{}\">{}</figure>\n", figure.name, frames_html(figure.pictures));
    }
    html += "</main>\n";
    if (!report.case_text.empty()) {
        html +=
            fmt::format("<details><summary>The case</summary><pre>{}</pre></details>\n", shortened(report.case_text));
    }
    return html + fmt::format("<p><small>Made by <code>fluxmarch {}</code>, version " FLUXMARCH_VERSION
                              ". The plots are also in the folder plots, as SVG.</small></p>\n{}</html>\n",
                              report.command, has_player ? player_script : "");
}

}  // namespace fluxmarch
