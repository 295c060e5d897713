package org.satmpc.log;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.satmpc.files.DataFile;
import org.satmpc.files.FileNames;
import org.satmpc.files.Names;
import org.satmpc.files.Row;
import org.satmpc.text.Text;

/** Finds the names and the data among a file's preamble, units, comments and footer. */
final class Layout {
  private static final int MAX_ROWS = 1_000_000;
  private static final int LONGEST_PREAMBLE = 2000;
  private static final Pattern COMMENT_MARK = Pattern.compile("^(#|%|//)\\h*");

  private final String file;
  private final char separator;
  private final List<Line> lines = new ArrayList<>();
  private final Set<String> wanted;

  private Layout(DataFile source, Collection<String> wanted) {
    this.wanted = wanted.stream().map(Names::bare).collect(Collectors.toSet());
    file = FileNames.show(source.path());
    String text = source.shown();
    separator = source.kind().isEmpty() ? Separator.of(text) : ';';
    Row.split(file, text, separator, MAX_ROWS, row -> lines.add(Line.of(row)));
  }

  /** Reads a file. The names that are wanted from it tell its header from other rows of words. */
  static Table read(DataFile source, Collection<String> wanted, Account account) {
    return new Layout(source, wanted).table(account);
  }

  private Table table(Account account) {
    int head = header();
    List<Line> below = lines.subList(head + 1, lines.size());
    String repeated = head < 0 ? "" : lines.get(head).packed();
    List<Line> body =
        below.stream()
            .filter(line -> !line.isComment() && !line.packed().equals(repeated))
            .toList();
    Predicate<Line> isData = dataAmong(body);
    int first = 0;
    int end = body.size();
    while (first < end && !isData.test(body.get(first))) {
      first++;
    }
    while (first < end && !isData.test(body.get(end - 1))) {
      end--;
    }
    if (first == end) {
      throw FileNames.wrong(file, "there are no rows of numbers.");
    }
    account.leaveOut(Math.max(0, head) + first, "line", "above the data");
    account.leaveOut(below.size() - body.size(), "line", "of comments or repeated names");
    account.leaveOut(body.size() - end, "line", "below the data");
    List<Line> rows = body.subList(first, end);
    List<String> names =
        head >= 0
            ? names(lines.get(head))
            : IntStream.rangeClosed(1, rows.stream().mapToInt(Line::width).max().orElseThrow())
                .mapToObj(Integer::toString)
                .toList();
    for (Line row : rows) {
      if ((separator == ' ' ? row.width() != names.size() : row.width() > names.size())
          && row.figures() > 0) {
        throw FileNames.wrong(
            file,
            "line "
                + row.number()
                + " has "
                + Text.count(row.width(), "cell")
                + ", but the "
                + (head < 0 ? "widest row" : "header")
                + " has "
                + names.size()
                + ".");
      }
    }
    return new Table(new Names(file, names), head >= 0, separator, body.subList(0, first), rows);
  }

  /** Where rows start with a figure, one that starts with a word is a total or a remark. */
  private static Predicate<Line> dataAmong(List<Line> body) {
    if (body.isEmpty()) {
      return line -> false;
    }
    Line middle = body.get(body.size() / 2);
    boolean figureFirst = Line.isFigure(middle.cell(0));
    return line ->
        line.cells().stream()
                .anyMatch(
                    cell ->
                        Line.isFigure(cell) || (line.width() > 1 && Line.startsWithNumber(cell)))
            && (!figureFirst
                || Line.isFigure(line.cell(0))
                || Values.isGap(line.cell(0))
                || (line.width() > 1 && Line.startsWithNumber(line.cell(0))));
  }

  /** Returns the row of names, or -1. */
  private int header() {
    int best = -1;
    int most = 0;
    int lastWords = -1;
    boolean data = false;
    for (int i = 0; i < Math.min(lines.size() - 1, LONGEST_PREAMBLE); i++) {
      Line line = lines.get(i);
      List<String> names = names(line).stream().map(Names::bare).toList();
      boolean words = line.figures() == 0;
      // A channel may be named by a number.
      if (words || (names.containsAll(wanted) && TimeColumn.isNamed(names.get(0)))) {
        int score =
            2 * (int) wanted.stream().filter(names::contains).count()
                + (names.stream().anyMatch(TimeColumn::isNamed) ? 1 : 0)
                + (names.size() > 2 && names.stream().anyMatch(Signals::namesValues) ? 2 : 0);
        boolean again = best >= 0 && line.packed().equals(lines.get(best).packed());
        if (names.size() > 1 && (score > most || (score == most && score > 0 && !data && !again))) {
          best = i;
          most = score;
        }
        lastWords =
            !data && (lastWords < 0 || line.width() > lines.get(lastWords).width()) ? i : lastWords;
      }
      data |= !line.isComment() && line.figures() > 1 && Line.isFigure(line.cell(0));
    }
    return best >= 0 || wanted.stream().allMatch(name -> name.matches("\\d+")) ? best : lastWords;
  }

  private List<String> names(Line line) {
    List<String> names = new ArrayList<>(line.cells());
    names.set(0, COMMENT_MARK.matcher(names.get(0)).replaceFirst(""));
    return separator == ' ' && names.size() > 1 && names.get(0).isEmpty()
        ? names.subList(1, names.size())
        : names;
  }
}
