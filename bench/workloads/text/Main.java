// Parses a document of nested lists and writes it out again with every atom changed, in rounds.
import java.util.ArrayList;

public class Main {
    sealed interface Value {}
    record Number(int number) implements Value {}
    record Word(String word) implements Value {}
    record List(ArrayList<Value> items) implements Value {}

    static long seed = 42;

    // A pseudo-random number from 0 to n - 1.
    static int draw(int n) {
        seed = (seed * 25214903917L + 11) & 0xffffffffffffL;
        return (int) (seed >> 17) % n;
    }

    static long mix(long sum, long x) {
        return (sum * 31 + x) & 0xffffffffL;
    }

    static void invent(StringBuilder out, int depth) {
        out.append('(');
        for (int items = 2 + draw(5); items > 0; items--) {
            int kind = draw(5);
            if (kind < 2 && depth > 0) {
                invent(out, depth - 1);
            } else if (kind % 2 == 0) {
                for (int letters = 2 + draw(10); letters > 0; letters--) out.append((char) ('a' + draw(26)));
            } else {
                out.append(draw(1000000));
            }
            out.append(' ');
        }
        out.append(')');
    }

    static final class Parser {
        final String text;
        int at;

        Parser(String text) {
            this.text = text;
        }

        // Every item of a list has a space after it.
        Value value() {
            int start = at;
            if (text.charAt(start) == '(') {
                ArrayList<Value> items = new ArrayList<>();
                for (at++; text.charAt(at) != ')'; at++) items.add(value());
                at++;
                return new List(items);
            }
            if (text.charAt(start) >= 'a') {
                while (text.charAt(at) != ' ') at++;
                return new Word(text.substring(start, at));
            }
            int number = 0;
            for (; text.charAt(at) != ' '; at++) number = number * 10 + (text.charAt(at) - '0');
            return new Number(number);
        }
    }

    static void write(StringBuilder out, Value value) {
        if (value instanceof Number n) {
            out.append((n.number * 7 + 1) % 1000000);
        } else if (value instanceof Word w) {
            out.append(w.word, 1, w.word.length()).append(w.word.charAt(0));
        } else if (value instanceof List list) {
            out.append('(');
            for (Value item : list.items) {
                write(out, item);
                out.append(' ');
            }
            out.append(')');
        }
    }

    public static void main(String[] args) {
        int records = Integer.parseInt(args[0]), rounds = Integer.parseInt(args[1]);
        String[] lines = new String[records];
        for (int index = 0; index < records; index++) {
            StringBuilder out = new StringBuilder();
            invent(out, 3);
            lines[index] = out.toString();
        }
        long sum = 0;
        for (int round = 0; round < rounds; round++) {
            Value[] values = new Value[records];
            for (int index = 0; index < records; index++) values[index] = new Parser(lines[index]).value();
            for (int index = 0; index < records; index++) {
                StringBuilder out = new StringBuilder();
                write(out, values[index]);
                String line = out.toString();
                sum = mix(sum, line.length() + line.charAt(draw(line.length())));
                lines[index] = line;
            }
        }
        System.out.println("checksum " + sum);
    }
}
