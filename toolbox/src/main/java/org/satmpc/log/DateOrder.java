package org.satmpc.log;

/** Whether 03/02/2026 is in February or in March. */
public enum DateOrder {
  DAY_FIRST,
  MONTH_FIRST
}
