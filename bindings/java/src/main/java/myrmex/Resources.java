package myrmex;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads rules from the class path, and follows their includes there, since the library knows only files. */
final class Resources {
    /** A resource, with spaces in place of its includes so that messages keep their lines and columns. */
    record Text(String name, byte[] contents) {}

    private static final Pattern TOKEN = Pattern.compile(
            "%\\*|%[^\\n]*|\"(?:[^\"\\\\\\n]|\\\\.)*+\"|#program\\s+(?<part>[\\w']+)"
                    + "|#script\\s*\\((?s:.*?)#end"
                    + "|#include\\s*\"(?<file>[^\"\\\\\\n]*)\"\\s*\\.");
    private static final Pattern IN_COMMENT = Pattern.compile("%\\*|\\*%|%[^\\n]*");

    private final Class<?> owner;
    private final Set<String> seen = new HashSet<>();
    private final List<Text> texts = new ArrayList<>();

    private Resources(Class<?> owner) {
        this.owner = owner;
    }

    /** The resources, each behind those that it includes. */
    static List<Text> read(Class<?> owner, List<String> names) {
        Resources resources = new Resources(owner);
        names.forEach(name -> resources.visit(resolve(owner.getName().replace('.', '/'), name), ""));
        return resources.texts;
    }

    private void visit(String name, String origin) {
        if (!seen.add(name)) {
            return;
        }
        try (InputStream stream = owner.getResourceAsStream("/" + name)) {
            if (stream == null) {
                String advice = owner.getModule().isNamed() ? ", or its package is not open to myrmex" : "";
                throw new FileNotFoundException("it is not on the class path of " + owner.getName() + advice);
            }
            byte[] contents = stream.readAllBytes();
            visitIncludes(name, contents);
            texts.add(new Text(name, contents));
        } catch (IOException failure) {
            throw new UncheckedIOException(origin + "cannot read `" + name + "`: " + failure.getMessage(), failure);
        }
    }

    private void visitIncludes(String name, byte[] contents) {
        // One character for each byte, so that offsets agree.
        String text = new String(contents, StandardCharsets.ISO_8859_1);
        Matcher token = TOKEN.matcher(text);
        String part = "base";
        for (int at = 0; token.find(at); ) {
            at = token.group().equals("%*") ? endOfComment(text, token.end()) : token.end();
            if (token.group("part") != null) {
                part = token.group("part");
            } else if (token.group("file") != null) {
                long line = 1 + text.chars().limit(token.start()).filter(it -> it == '\n').count();
                String origin = name + ":" + line + ": ";
                if (!part.equals("base")) {
                    throw new IllegalArgumentException(
                            origin + "a resource cannot include within `#program " + part + "`; move the include up");
                }
                byte[] file = token.group("file").getBytes(StandardCharsets.ISO_8859_1);
                visit(resolve(name, new String(file, StandardCharsets.UTF_8)), origin);
                for (int index = token.start(); index < at; index++) {
                    contents[index] = contents[index] == '\n' ? (byte) '\n' : (byte) ' ';
                }
            }
        }
    }

    private static int endOfComment(String text, int start) {
        Matcher mark = IN_COMMENT.matcher(text).region(start, text.length());
        for (int depth = 1; mark.find(); ) {
            depth += mark.group().equals("%*") ? 1 : mark.group().equals("*%") ? -1 : 0;
            if (depth == 0) {
                return mark.end();
            }
        }
        return text.length();
    }

    /** A jar knows no "..". */
    private static String resolve(String sibling, String name) {
        String path = name.startsWith("/") ? name : sibling.substring(0, sibling.lastIndexOf('/') + 1) + name;
        Deque<String> steps = new ArrayDeque<>();
        for (String step : path.split("/")) {
            if (step.equals("..") && !steps.isEmpty() && !steps.getLast().equals("..")) {
                steps.removeLast();
            } else if (!step.isEmpty() && !step.equals(".")) {
                steps.addLast(step);
            }
        }
        return String.join("/", steps);
    }
}
