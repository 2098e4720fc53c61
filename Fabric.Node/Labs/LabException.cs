namespace Fabric.Node.Labs;

/// <summary>A lab that is wrong, or that Fabric cannot run. The message is <c>file:line: cause</c>, one line for each fault.</summary>
internal sealed class LabException(string message) : Exception(message)
{
    public static LabException At(string file, long line, string cause) => new($"{file}:{line}: {cause}");
}
