using System.Globalization;
using Fabric.Protocols.Chassis;

namespace Fabric.Protocols.Logging;

/// <summary>As in syslog.</summary>
internal enum Severity : byte
{
    Error = 3,
    Warning = 4,
    Information = 6,
    Debugging = 7,
}

/// <summary>One line of the chassis' log. The card that it is from and its number there tell it from one logged at the same time.</summary>
internal sealed record LogRecord(Instant At, CardId From, long Number, Severity Severity, string Module, string Mnemonic, string Text)
    : Item, IComparable<LogRecord>
{
    /// <summary>The mnemonic of the record before which the buffer shows nothing.</summary>
    public const string Reset = "LOGBUFFER_RESET";

    public override ItemKey Key => new(ItemKind.LogRecord, Tag: Number);

    public static LogRecord Read(Unpacker from) => new(
        from.Instant(), new((CardRole)from.Byte(), (int)from.Number()), from.Number(), (Severity)from.Byte(),
        from.Text(), from.Text(), from.Text());

    public override void Write(Packer packer) => packer.Instant(At).Byte((byte)From.Role).Number(From.Slot).Number(Number)
        .Byte((byte)Severity).Text(Module).Text(Mnemonic).Text(Text);

    public int CompareTo(LogRecord? other) => (At.Milliseconds, From, Number).CompareTo((other!.At.Milliseconds, other.From, other.Number));

    /// <summary>In Comware's layout, with the time in UTC.</summary>
    public string ToLine(string systemName)
    {
        var since = TimeSpan.FromMilliseconds(At.Milliseconds);
        var day = new DateOnly(1970, 1, 1).AddDays(since.Days);
        return string.Create(CultureInfo.InvariantCulture,
            $"{(Severity is Severity.Debugging ? '*' : '%')}{day:MMM} {day.Day,2} {since:hh\\:mm\\:ss\\:fff} {day.Year} {systemName} "
            + $"{Module}/{(int)Severity}/{Mnemonic}: {Text}");
    }
}
