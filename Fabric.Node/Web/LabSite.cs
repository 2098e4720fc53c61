namespace Fabric.Node.Web;

/// <summary>A lab's page has the recording of one run.</summary>
internal sealed class LabSite(string recording) : ISite
{
    public string Page => "lab.html";

    public Answer? Get(string path, Func<string, string?> query) => path is "api/lab" ? Answer.Json(recording) : null;
}
