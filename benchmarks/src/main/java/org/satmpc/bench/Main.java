package org.satmpc.bench;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/** Runs one benchmark by name. */
public final class Main {
  private static final String USAGE =
      """
      Usage, from the repository's root: bin/bench COMMAND
        steps [EXAMPLE...]     step times and allocation, by JMH
        export EXAMPLE FILE    write the QPs of the steps with a limit active, and time those steps
        ready EXAMPLE [METHOD] time from a fresh JVM to a tube and a controller; masses-60 has 120 states
        worst                  recovery, time budgets, and the first step after a warm-up
        features [EXAMPLE...]  step times of examples with different features, in one JVM
        scaling                threads, runs, steps, horizon and states
        soak [STEPS]           long runs with faults mixed in; 2000000 steps by default
      """;

  private Main() {}

  public static void main(String[] args) throws Exception {
    List<String> rest = Arrays.stream(args).skip(1).toList();
    String command = args.length == 0 ? "steps" : args[0];
    if (command.equals("steps")) {
      StepTable.print(
          rest.isEmpty() ? List.of("two-state", "masses-6", "quadcopter", "masses-15") : rest);
    } else if (command.equals("export") && rest.size() == 2) {
      QpExport.write(rest.get(0), Path.of(rest.get(1)));
    } else if (command.equals("ready") && !rest.isEmpty()) {
      Scaling.ready(rest.get(0), rest.subList(1, rest.size()));
    } else if (command.equals("worst")) {
      WorstCase.print();
    } else if (command.equals("features")) {
      Features.print(rest);
    } else if (command.equals("scaling")) {
      Scaling.print();
    } else if (command.equals("soak")) {
      for (String example : List.of("quadruple-tank", "wood-berry", "house", "two-heaters")) {
        new Soak().run(example, rest.isEmpty() ? 2_000_000 : Long.parseLong(rest.get(0)));
      }
    } else {
      System.err.print(USAGE);
      System.exit(2);
    }
  }
}
