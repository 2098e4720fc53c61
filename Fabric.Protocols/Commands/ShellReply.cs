namespace Fabric.Protocols.Commands;

/// <summary>The answer to a <see cref="ShellRequest"/>. When it is not <paramref name="Ok"/>, the output says why.</summary>
internal sealed record ShellReply(bool Ok, string Output, string View, string Prompt)
{
    /// <summary>The user has quit from user view.</summary>
    public bool EndsSession { get; init; }

    public TerminalChange Terminal { get; init; }

    /// <summary>Files are the terminal's business. The reply is a refusal for one that has none.</summary>
    public FileErrand? File { get; init; }

    /// <summary>In the place of an output that may be long: it is written on the asker's thread, at the reader's pace.</summary>
    public Action<TextWriter>? Rest { get; init; }

    public ShellReply Whole()
    {
        if (Rest is null) return this;
        using var text = new StringWriter();
        Rest(text);
        return this with { Output = text.ToString(), Rest = null };
    }
}

/// <summary>A setting of one terminal, which that terminal keeps.</summary>
internal enum TerminalChange : byte
{
    None,
    PagerOn,
    PagerOff,
    MonitorOn,
    MonitorOff,
    DebuggingOn,
    DebuggingOff,
}

/// <summary>A file to write; or without <paramref name="Text"/>, one to read and send with the same line.</summary>
internal sealed record FileErrand(string Name, string? Text = null);
