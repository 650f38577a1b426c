from inspections.models.checklists import Checklist
from inspections.services import checklist_book


def test_a_version_published_between_the_two_queries_leaves_no_checklist_out(team, monkeypatch):
    seen = checklist_book._versions(team.project.pk)
    Checklist.objects.filter(key="dbn.foundation").update(current=False)
    checklist_book._checklists.cache_clear()
    monkeypatch.setattr(checklist_book, "_versions", lambda project_id: seen)
    assert checklist_book.ChecklistBook(team.project).required_stages("foundation") == {"foundations"}
