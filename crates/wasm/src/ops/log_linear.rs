use super::Request;
use volcast_core::error::Result;
use volcast_core::log_linear::features::{Memory, Periods, filter};
use volcast_core::log_linear::regress::regress;

pub fn route(request: Request) -> Result<Vec<u8>> {
    match request.operation {
        "filter" => request.run(|(memory, start, periods): (Option<Memory>, f64, Periods)| {
            filter(memory.unwrap_or_else(|| Memory::new(start, periods.companions.len())), &periods)
        }),
        "regress" => request.run(regress),
        _ => request.unknown(),
    }
}
