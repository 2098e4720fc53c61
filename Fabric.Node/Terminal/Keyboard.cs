using System.Text;

namespace Fabric.Node.Terminal;

/// <summary>
/// The keys that wait to be read. An arrow or its like, whether it comes as a key or as an escape sequence, is the control character
/// that means the same. One thread types, and another reads.
/// </summary>
internal sealed class Keyboard
{
    /// <summary>What may be pasted ahead: a whole configuration.</summary>
    public const int MaxWaiting = Protocols.Commands.ConfigurationFile.MaxBytes;

    public const char Interrupt = '\x03', Delete = '\x7F';

    private readonly Queue<char> keys = new();
    private readonly StringBuilder escape = new();
    private int interrupts;
    private char last;
    private bool isClosed;

    /// <summary>Whether no key will ever come again.</summary>
    public bool HasEnded
    {
        get
        {
            lock (keys) return isClosed && keys.Count == 0;
        }
    }

    public static char Control(char letter) => (char)(letter - '@');

    public void Type(ConsoleKeyInfo key) => Type(key.Key switch
    {
        ConsoleKey.UpArrow => "\e[A",
        ConsoleKey.DownArrow => "\e[B",
        ConsoleKey.RightArrow => "\e[C",
        ConsoleKey.LeftArrow => "\e[D",
        ConsoleKey.Home => "\e[H",
        ConsoleKey.End => "\e[F",
        ConsoleKey.Delete => "\e[3~",
        _ => $"{key.KeyChar}",
    });

    /// <summary>False if too much waits already.</summary>
    public bool Type(string text)
    {
        lock (keys)
        {
            if (keys.Count + text.Length > MaxWaiting) return false;
            foreach (var typed in text)
            {
                if (Decode(typed) is { } key) keys.Enqueue(key);
                if (typed is Interrupt) interrupts++;
                last = typed;
            }

            Monitor.PulseAll(keys);
            return true;
        }
    }

    public void Close()
    {
        lock (keys)
        {
            isClosed = true;
            Monitor.PulseAll(keys);
        }
    }

    /// <summary>Null if none comes in that time.</summary>
    public char? Read(TimeSpan patience)
    {
        lock (keys)
        {
            if (keys.Count == 0 && !isClosed) Monitor.Wait(keys, patience);
            if (!keys.TryDequeue(out var key)) return null;
            if (key is Interrupt) interrupts--;
            return key;
        }
    }

    /// <summary>Whether Ctrl-C waits. If so it is taken, with all that was typed before it.</summary>
    public bool TakeInterrupt()
    {
        lock (keys)
        {
            if (interrupts == 0) return false;
            while (keys.Dequeue() is not Interrupt) continue;
            interrupts--;
            return true;
        }
    }

    private char? Decode(char typed)
    {
        if (typed is '\e' || (escape.Length > 0 && !char.IsControl(typed))) return Escape(typed);
        escape.Clear();
        return typed switch
        {
            '\0' => null,
            '\n' when last is '\r' => null,
            '\x7F' => Control('H'),
            _ => typed,
        };
    }

    private char? Escape(char typed)
    {
        if (typed is '\e') escape.Clear();
        var sequence = escape.Append(typed).ToString(1, escape.Length - 1);
        if (sequence is "" or "[" or "O" || (sequence is ['[', .., < '@'] && sequence.Length < 16)) return null;
        escape.Clear();
        return sequence switch
        {
            [_, .., 'A'] => Control('P'),
            [_, .., 'B'] => Control('N'),
            [_, .., 'C'] => Control('F'),
            [_, .., 'D'] => Control('B'),
            [_, .., 'H'] or "[1~" or "[7~" => Control('A'),
            [_, .., 'F'] or "[4~" or "[8~" => Control('E'),
            "[3~" => Delete,
            _ => null,
        };
    }
}
