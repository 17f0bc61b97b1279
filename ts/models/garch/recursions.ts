// Generated from crates/core/src/garch/catalog.rs, which describes the fields, by:
// VOLCAST_WRITE=1 cargo test -p volcast-core catalog
// prettier-ignore
export const RECURSIONS = [
  {"name":"arch","summary":"ARCH: variance from past squared shocks","usualOrders":[1,2,3,4,5],"hasQ":false,"needsRv":false,"logarithmic":false,"longMemory":false,"closedForm":[true,true],"tunedCost":0.2},
  {"name":"garch","summary":"GARCH: variance from past squared shocks and past variance","usualOrders":[1,2],"hasQ":true,"needsRv":false,"logarithmic":false,"longMemory":false,"closedForm":[true,true],"tunedCost":0.2},
  {"name":"gjr","summary":"GJR-GARCH: falls raise variance more than rises do","usualOrders":[1,2],"hasQ":true,"needsRv":false,"logarithmic":false,"longMemory":false,"closedForm":[true,true],"tunedCost":0.3},
  {"name":"tarch","summary":"Threshold GARCH: as GJR, but in volatility and absolute shocks","usualOrders":[1,2],"hasQ":true,"needsRv":false,"logarithmic":false,"longMemory":false,"closedForm":[true,false],"tunedCost":0.5},
  {"name":"egarch","summary":"Exponential GARCH: log variance from the size and sign of shocks","usualOrders":[1,2],"hasQ":true,"needsRv":false,"logarithmic":true,"longMemory":false,"closedForm":[true,true],"tunedCost":0.6},
  {"name":"aparch","summary":"Asymmetric power ARCH: the power of volatility is estimated","usualOrders":[1,2],"hasQ":true,"needsRv":false,"logarithmic":false,"longMemory":false,"closedForm":[false,false],"tunedCost":1.0},
  {"name":"igarch","summary":"Integrated GARCH: shocks never fade","usualOrders":[1,2],"hasQ":true,"needsRv":false,"logarithmic":false,"longMemory":false,"closedForm":[true,true],"tunedCost":0.2},
  {"name":"cgarch","summary":"Component GARCH: a slow and a fast part of variance","usualOrders":[1],"hasQ":true,"needsRv":false,"logarithmic":false,"longMemory":false,"closedForm":[true,false],"tunedCost":2.0},
  {"name":"figarch","summary":"Fractionally integrated GARCH: long memory","usualOrders":[0,1],"hasQ":true,"needsRv":false,"logarithmic":false,"longMemory":true,"closedForm":[true,false],"tunedCost":3.0},
  {"name":"realized-garch","summary":"Realized GARCH: log variance from past rv","usualOrders":[1],"hasQ":true,"needsRv":true,"logarithmic":true,"longMemory":false,"closedForm":[true,false],"tunedCost":null},
  {"name":"ngarch","summary":"Nonlinear GARCH: variance is lowest after a small rise","usualOrders":[1],"hasQ":true,"needsRv":false,"logarithmic":false,"longMemory":false,"closedForm":[true,false],"tunedCost":0.5},
  {"name":"fiaparch","summary":"FIAPARCH: long memory, asymmetry and an estimated power","usualOrders":[0,1],"hasQ":true,"needsRv":false,"logarithmic":false,"longMemory":true,"closedForm":[false,false],"tunedCost":9.0},
  {"name":"harch","summary":"Heterogeneous ARCH: squared shocks of the last day, week and month","usualOrders":[1],"hasQ":false,"needsRv":false,"logarithmic":false,"longMemory":false,"closedForm":[true,false],"tunedCost":0.5},
  {"name":"midas","summary":"MIDAS: a month of squared shocks, with weights that fall hyperbolically","usualOrders":[1],"hasQ":false,"needsRv":false,"logarithmic":false,"longMemory":false,"closedForm":[true,false],"tunedCost":0.5},
  {"name":"riskmetrics","summary":"RiskMetrics 2006: long memory from a fixed mix of EWMAs","usualOrders":[1],"hasQ":false,"needsRv":false,"logarithmic":false,"longMemory":false,"closedForm":[true,false],"tunedCost":0.2},
] as const;
