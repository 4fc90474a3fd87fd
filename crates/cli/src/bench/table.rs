//! One scene's timings, for people to read.

use super::{Report, Row};

pub fn table(report: &Report) -> String {
    let (subject, step, rates) = match report.workgroups {
        Some([x, y, z]) => (format!("in {x}x{y}x{z} workgroups"), "run ms", "invocations/s".to_owned()),
        None => {
            let rates = draw_rates(["fragments/s", "vertices/s", "lanes"]);
            (format!("at {}x{}", report.width, report.height), "frame ms", rates)
        }
    };
    let heading = line(["back end", "threads", "compile ms", step, "min .. max", &rates]);
    format!("{} {subject}\n\n{heading}{}", report.shader, report.results.iter().map(row).collect::<String>())
}

fn row(row: &Row) -> String {
    let rates = match row.invocations_per_second {
        Some(rate) => format!("{:>13}", with_prefix(rate)),
        None => draw_rates([
            &with_prefix(row.fragments_per_second),
            &with_prefix(row.vertices_per_second),
            &format!("{:.0}%", 100.0 * row.lane_occupancy),
        ]),
    };
    line([
        row.backend,
        &row.threads.to_string(),
        &format!("{:.1}", row.compile_ms),
        &format!("{:.2}", row.frame_ms.median),
        &format!("{:.2} .. {:.2}", row.frame_ms.min, row.frame_ms.max),
        &rates,
    ])
}

fn line([backend, threads, compile, median, spread, rates]: [&str; 6]) -> String {
    format!("{backend:<9} {threads:>7} {compile:>10} {median:>9} {spread:>17} {rates}\n")
}

fn draw_rates([fragments, vertices, lanes]: [&str; 3]) -> String {
    format!("{fragments:>12} {vertices:>11} {lanes:>6}")
}

fn with_prefix(rate: f64) -> String {
    let found = [(1e9, 'G'), (1e6, 'M'), (1e3, 'k')].into_iter().find(|(size, _)| rate >= *size);
    found.map_or_else(|| format!("{rate:.0}"), |(size, prefix)| format!("{:.1} {prefix}", rate / size))
}
