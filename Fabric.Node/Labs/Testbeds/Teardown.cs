using System.Runtime.ExceptionServices;

namespace Fabric.Node.Labs.Testbeds;

/// <summary>What a testbed has to undo, last first. All of it is tried, whatever fails.</summary>
internal sealed class Teardown : IDisposable
{
    private readonly Stack<Action> steps = [];

    /// <summary>Builds something, and undoes what there is of it if that fails.</summary>
    public static T Build<T>(Func<Teardown, T> build)
    {
        var teardown = new Teardown();
        try
        {
            return build(teardown);
        }
        catch
        {
            teardown.Dispose();
            throw;
        }
    }

    public void Add(Action undo) => steps.Push(undo);

    public T Own<T>(T resource)
        where T : IDisposable
    {
        Add(resource.Dispose);
        return resource;
    }

    public void Dispose()
    {
        ExceptionDispatchInfo? first = null;
        while (steps.TryPop(out var undo))
        {
            try
            {
                undo();
            }
            catch (Exception error)
            {
                first ??= ExceptionDispatchInfo.Capture(error);
            }
        }

        first?.Throw();
    }
}
