//! Large recursive groups are typed whole, and long loops run in little memory.

use crate::bench::groups;
use crate::bench::workloads::{Language, WORKLOADS};
use crate::support::{json_lines, run};

#[test]
fn recursive_groups_are_typed_whole_and_as_the_papers_rules_type_them() {
    for workload in WORKLOADS.iter().filter(|workload| workload.growth == 2) {
        let ran = run(&["check", "-"], (workload.write)(2 * workload.size, Language::Rowsub));
        assert!(
            ran.code == 0 && !ran.out.contains("(*") && !ran.out.contains('…'),
            "{}: {}",
            workload.name,
            ran.err
        );

        let small = (workload.write)(12, Language::Rowsub);
        let checked = json_lines(&run(&["check", "--format", "json", "-"], &small).out).remove(0);
        let traced = json_lines(&run(&["trace", "--format", "json", "-"], &small).out).remove(0);
        assert!(
            traced["traces"][0]["truncated"] == false
                && traced["traces"][0]["results"][0]["type"] == checked["type"],
            "{}",
            workload.name
        );
    }
}

#[test]
fn memory_follows_what_is_live() {
    for (name, program, value) in groups::RUNS {
        let ran = run(&["run", "--timings", "-"], program);
        // Only Linux tells a process its peak. There the figure must be given.
        let peak = ran
            .err
            .split_once("peak ")
            .map(|(_, rest)| rest.split(' ').next().unwrap().parse::<f64>().unwrap());
        let is_small = peak.map_or(!cfg!(target_os = "linux"), |peak| peak < 64.0);
        assert!(ran.out.ends_with(&format!("= {value}\n")) && is_small, "{name}: {ran:?}");
    }
}
