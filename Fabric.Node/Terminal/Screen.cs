namespace Fabric.Node.Terminal;

/// <summary>What a person types at and reads: a terminal, here or at the far end of SSH.</summary>
/// <param name="Keys">Its keyboard.</param>
/// <param name="Text">Where to write. It is flushed before each wait for a key.</param>
/// <param name="Size">Its columns and rows, or zeros: a terminal that a program drives often has no size.</param>
internal sealed record Screen(Keyboard Keys, TextWriter Text, Func<(int Columns, int Rows)> Size)
{
    private static readonly TimeSpan Glance = TimeSpan.FromMilliseconds(250);

    /// <summary>How long the user may stay away before the keyboard counts as closed.</summary>
    public Func<TimeSpan> IdleTime { get; init; } = () => TimeSpan.MaxValue;

    public int Columns => Size().Columns is > 0 and var columns ? columns : 80;

    public int Rows => Size().Rows is > 1 and var rows ? rows : 24;

    /// <summary>This process's own terminal.</summary>
    public static Screen OfConsole()
    {
        Console.TreatControlCAsInput = true;
        var keys = new Keyboard();
        new Thread(Read) { IsBackground = true, Name = "keyboard" }.Start();
        return new(keys, Console.Out, () => (Console.WindowWidth, Console.WindowHeight));

        void Read()
        {
            try
            {
                while (true) keys.Type(Console.ReadKey(intercept: true));
            }
            catch (Exception error) when (error is IOException or InvalidOperationException)
            {
                keys.Close();
            }
        }
    }

    /// <summary>Null if there will be none. <paramref name="meanwhile"/> is called a few times a second.</summary>
    public char? NextKey(Action? meanwhile = null)
    {
        for (var waited = TimeSpan.Zero; waited < IdleTime() && !Keys.HasEnded; waited += Glance)
        {
            Text.Flush();
            if (Keys.Read(Glance) is { } key) return key;
            meanwhile?.Invoke();
        }

        Keys.Close();
        return null;
    }
}
