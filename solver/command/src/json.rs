//! The answer as one JSON object. A list of solutions comes first in it, so that it can be streamed.

use std::io::{self, Write};

use arcwise_interface::{Goal, Statistics, Verdict};

use super::findings::{Ending, Findings, is_exhaustive};
use super::limits::cpu_seconds;
use super::log::Log;

pub fn assignment(findings: &Findings, out: &mut dyn Write) -> io::Result<()> {
    if findings.goal != Goal::List {
        return Ok(());
    }
    let before = if findings.reported == 1 { r#"{"solutions":["# } else { "," };
    write!(out, "{before}\n{}", findings.last.by_name)
}

pub fn finish(findings: &Findings, log: &Log, ending: Ending, out: &mut dyn Write) -> io::Result<()> {
    let opening = match findings.goal {
        Goal::List if findings.reported == 0 => r#"{"solutions":[],"#,
        Goal::List => "\n],",
        _ => "{",
    };
    write!(out, r#"{opening}"status":"{}""#, findings.status(ending))?;
    if let Some(obstacle) = ending.obstacle() {
        write!(out, r#","stopped":"{obstacle}""#)?;
    }
    if let Some(count) = findings.count() {
        write!(out, r#","count":{count},"exhaustive":{}"#, is_exhaustive(ending))?;
    }
    if let Some(conflict) = &findings.conflict {
        write!(out, r#","conflict":[{}],"minimal":{}"#, conflict.members, conflict.is_minimal)?;
    }
    let Statistics { nodes, checks, sac_checks, conflicts, lower_bound, .. } = findings.statistics;
    let verdict = findings.verdict(ending);
    findings.last.objective.map_or(Ok(()), |objective| write!(out, r#","objective":{}"#, findings.spelt(objective)))?;
    findings.bound(verdict).map_or(Ok(()), |bound| write!(out, r#","bound":{}"#, findings.spelt(bound)))?;
    findings.gap(verdict).map_or(Ok(()), |gap| write!(out, r#","gap":{gap:?}"#))?;
    if let Some(best) = findings.best() {
        if findings.goal == Goal::MaxCsp {
            let (satisfied, violated) = (best.satisfied, best.violated);
            let least = if verdict == Verdict::Optimum { violated } else { lower_bound };
            write!(out, r#","satisfied":{satisfied},"violated":{violated},"violated_at_least":{least}"#)?;
        }
        write!(out, r#","values":{}"#, best.by_name)?;
    }
    write!(out, r#","engines":"#)?;
    log.write_json(out)?;
    write!(out, r#","statistics":{{"nodes":{nodes},"checks":{checks},"sac_checks":{sac_checks},"#)?;
    writeln!(out, r#""conflicts":{conflicts},"seconds":{:.3}}}}}"#, cpu_seconds())
}
